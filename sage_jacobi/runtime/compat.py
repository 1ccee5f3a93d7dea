"""Start Sage, and hide the differences between its versions and distributions."""

import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

import numpy as np
from numpy.typing import NDArray


def _initialise_sage() -> None:
    """Import one of Sage's entry points: most of its modules cannot be imported before that."""
    if find_spec("sage") is not None:
        for name in ("sage.all", "sage.all__sagemath_schemes"):
            if find_spec(name) is not None:
                import_module(name)
                return
    raise ImportError(
        "sage_jacobi needs SageMath: run it in your Sage, or install the extra [passagemath]"
    )


_initialise_sage()

from sage.matrix.matrix0 import unpickle  # noqa: E402
from sage.matrix.matrix_modn_dense_double import Matrix_modn_dense_double  # noqa: E402
from sage.matrix.matrix_space import MatrixSpace  # noqa: E402
from sage.rings.finite_rings.finite_field_constructor import GF  # noqa: E402


def echelon_form_modulo(rows: NDArray, prime: int) -> tuple[NDArray[np.int64], tuple[int, ...]]:
    """Return LinBox's reduced echelon form of ``rows`` modulo a prime below 2^23, and its pivots.

    The entries travel in Sage's pickle format, which every version must read. The matrix
    constructor and ``numpy()`` take longer than the elimination.
    """
    entries = np.ascontiguousarray(rows, dtype=np.int64) % prime
    space = MatrixSpace(GF(prime), *rows.shape)
    data = (entries.itemsize, sys.byteorder == "little", entries.tobytes())
    echelon = unpickle(Matrix_modn_dense_double, space, False, None, data, 10)
    echelon.echelonize()
    word_size, _, words = echelon.__reduce__()[1][4]
    entries = np.frombuffer(words, dtype=f"u{word_size}").reshape(rows.shape)
    return entries.astype(np.int64), echelon.pivots()


def register_alias(package: str) -> None:
    """Make the paper's ``sage.modular.jacobi.all`` a name for ``package``.

    Where ``sage.modular`` is a namespace package, the shim that we ship does this on first import.
    """
    parent = sys.modules.setdefault("sage.modular.jacobi", ModuleType("sage.modular.jacobi"))
    vars(parent).setdefault("__path__", [])
    vars(parent)["all"] = sys.modules["sage.modular.jacobi.all"] = sys.modules[package]
    vars(import_module("sage.modular"))["jacobi"] = parent
