"""Run the command line as ``python -m sage_jacobi``."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
