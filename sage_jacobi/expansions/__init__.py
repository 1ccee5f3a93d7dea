"""Fourier expansions: the engine, and the algorithms of the paper."""
