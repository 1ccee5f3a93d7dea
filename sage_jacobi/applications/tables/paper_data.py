"""The two families of section 8 of the paper."""

from sage.matrix.constructor import matrix
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .table import VECTOR_VALUED, WEAKLY_HOLOMORPHIC, Request

PRECISION = 40
RANK_TWO = ([[2, 1], [1, 2]], [[2, 0], [0, 2]], [[2, 1], [1, 4]], [[2, 0], [0, 4]])


def paper_requests(precision: Rational) -> list[Request]:
    """Return `D_m` for `-20 <= m < 0` in the weights 5/2, 9/2, ..., 125/2, and rank 2 with poles.

    The large lattices come first, so that no process is left alone with one at the end.
    """
    cyclic = [
        Request("", matrix(QQ, [[2 * m]]), VECTOR_VALUED, QQ(twice) / 2, False, QQ(0), precision)
        for m in range(-20, 0)
        for twice in range(5, 126, 4)
    ]
    with_poles = [
        Request("", matrix(QQ, gram), WEAKLY_HOLOMORPHIC, QQ(-1), False, QQ(5), precision)
        for gram in RANK_TWO
    ]
    return cyclic + with_poles
