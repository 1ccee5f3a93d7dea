"""Turn what users pass for a lattice, a weight or a label into checked, exact values."""

from typing import Any

from sage.matrix.constructor import matrix
from sage.quadratic_forms.quadratic_form import QuadraticForm
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..runtime.settings import check_limit


def gram_matrix(lattice: Any) -> Matrix:
    """Return the Gram matrix of an even, nondegenerate lattice, as a new immutable matrix.

    An integer ``m`` stands for the Gram matrix ``(2m)``.
    """
    if isinstance(lattice, QuadraticForm):
        lattice = lattice.matrix()
    elif hasattr(lattice, "__index__") and not hasattr(lattice, "__len__"):
        lattice = [[2 * lattice]]
    try:
        gram = matrix(ZZ, lattice).dense_matrix().__copy__()
    except (TypeError, ValueError) as error:
        raise ValueError(f"a Gram matrix must be a square table of integers: {error}") from None
    if not gram.is_square():
        raise ValueError(f"the Gram matrix is not square: it is {gram.nrows()} by {gram.ncols()}")
    check_limit("max_rank", gram.nrows(), "the rank of the lattice")
    if gram != gram.transpose():
        raise ValueError("the Gram matrix is not symmetric")
    if any(entry % 2 for entry in gram.diagonal()):
        raise ValueError(
            "the lattice is odd: the diagonal of the Gram matrix must be even; "
            "if this is the matrix of a quadratic form, double it"
        )
    if gram.__pari__().matdet() == 0:
        raise ValueError("the Gram matrix is singular")
    gram.set_immutable()
    return gram


def jacobi_index(lattice: Any) -> Matrix:
    """Return the Gram matrix of a lattice that must be positive definite."""
    gram = gram_matrix(lattice)
    positive, negative = gram.__pari__().qfsign()
    if negative:
        kind = "indefinite" if positive else "negative definite"
        raise ValueError(
            f"a Jacobi index must be positive definite, but this lattice is {kind}, "
            f"of signature ({positive}, {negative})"
        )
    return gram


def rational(value: Any, name: str) -> Rational:
    """Return ``value`` as a rational number; ``name`` says what it is, for the error."""
    try:
        return QQ(value)
    except (TypeError, ValueError):
        raise ValueError(f"the {name} must be a rational number, not {value!r}") from None


def integer(value: Any, name: str, minimum: int | None = None) -> Integer:
    """Return ``value`` as an integer that is at least ``minimum``."""
    number = rational(value, name)
    if number.denominator() != 1:
        raise ValueError(f"the {name} must be an integer, not {value}")
    if minimum is not None and number < minimum:
        raise ValueError(f"the {name} must be at least {minimum}, not {value}")
    return number.numerator()


def half_integer_weight(value: Any) -> Rational:
    """Return a weight, which must be integral or half-integral."""
    weight = rational(value, "weight")
    if weight.denominator() > 2:
        raise ValueError(f"the weight must be integral or half-integral, not {value}")
    return weight


def nonnegative(value: Any, name: str) -> Rational:
    """Return a precision or a pole order: a rational number that is not negative."""
    number = rational(value, name)
    if number < 0:
        raise ValueError(f"the {name} must not be negative, but it is {value}")
    return number


def integer_vector(value: Any, rank: int, name: str = "label") -> tuple[int, ...]:
    """Return a vector of ``rank`` integers as a tuple; in rank 1 a bare integer will do."""
    entries = list(value) if hasattr(value, "__len__") else [value]
    if len(entries) != rank:
        raise ValueError(f"the {name} {value} must have {rank} entries, the rank of the lattice")
    return tuple(
        entry if type(entry) is int else int(integer(entry, f"entry of the {name}"))
        for entry in entries
    )
