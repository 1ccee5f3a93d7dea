"""Hecke operators, products, restrictions and values, all in terms of Fourier coefficients."""
