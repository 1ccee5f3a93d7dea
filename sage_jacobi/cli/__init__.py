"""The command ``sage-jacobi``."""

from .commands import main

__all__ = ["main"]
