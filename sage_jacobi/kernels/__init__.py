"""The inner loops, in Cython. They take machine integers and buffers, never Sage objects."""

from importlib.util import find_spec

if find_spec(f"{__name__}.enumeration") is None:
    raise ImportError(
        f"the kernels in {__path__[0]} are not compiled. If you installed sage_jacobi, its source "
        "hides the installation: start Sage in another folder. To work in the source, run make demo"
    )
