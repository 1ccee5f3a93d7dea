r"""Step 3 of the engine: the first two terms of a basis of all forms with poles at the cusp.

In the echelon basis of those forms, the pivots of orbit `i` are all exponents up to some
`\lambda_i`, since multiplying by `j` lowers a pivot by one. The `d` forms with the last pivots are

.. MATH:: \Xi_i = q^{\lambda_i} e_i + \sum_j \chi_{ij} q^{\lambda_j + 1} e_j + \dots

They are a basis over `Q[j]`, Bantay and Gannon's *fundamental matrix*. Powers of `\Delta` carry it
to all weights that are congruent modulo 12. The valence formula, here and for the dual forms, puts
every `\lambda_i` between `k/12 - 7/6` and `k/12`.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from random import Random

import numpy as np
from numpy.typing import NDArray
from sage.rings.rational import Rational

from ..lattices.orbits import Orbits
from ..weil.dimension import exponent_sum
from .multimodular import plus_diagonal, with_room
from .taylor_echelon import last_rows
from .taylor_forms import TaylorForms
from .theta_lattice import taylor_order, theta_lattice

#: No lattice that was tried needed more than two; this only rules out an endless search.
ATTEMPTS = 12


@dataclass(frozen=True, eq=False)
class FundamentalMatrix:
    """The ``exponents / level`` and the matrix ``chi = numerators / denominator`` of a weight."""

    weight: Rational
    level: int
    exponents: NDArray[np.int64]
    numerators: NDArray
    denominator: int

    def times_delta(self, power: int) -> "FundamentalMatrix":
        """Return the fundamental matrix of the weight that is ``12 * power`` higher."""
        return FundamentalMatrix(
            self.weight + 12 * power,
            self.level,
            self.exponents + power * self.level,
            plus_diagonal(self.numerators, -24 * power * self.denominator),
            self.denominator,
        )

    def dual(self, sizes: NDArray) -> "FundamentalMatrix":
        """Return the fundamental matrix of the dual type in weight ``2 - k``.

        The pairing of a form with a dual one has weight 2, so its constant term vanishes. An orbit
        enters the pairing once for each of its classes.
        """
        doubled = -with_room(self.numerators, 4).T * (2 * sizes[:, None] // sizes)
        common = math.gcd(2 * self.denominator, int(np.gcd.reduce(doubled, axis=None)))
        return FundamentalMatrix(
            2 - self.weight,
            self.level,
            -self.level - self.exponents,
            doubled // common,
            2 * self.denominator // common,
        )


def fundamental_matrix(orbits: Orbits, weight: Rational) -> FundamentalMatrix:
    """Return the fundamental matrix in the congruent weight whose last pivot is in ``[0, 1)``."""
    return _fundamental_matrix(orbits, weight - 12 * (weight / 12).floor())


@lru_cache(maxsize=24)
def _fundamental_matrix(orbits: Orbits, weight: Rational) -> FundamentalMatrix:
    """Take more and more Taylor forms, of a weight that is congruent to ours or to the dual one."""
    theta = theta_lattice(orbits.discriminant)
    size, random = len(orbits), Random(0)
    total = exponent_sum(orbits, weight)
    if theta.sign == 1:
        weight, total = 2 - weight, -size - total
    # By experiment, Taylor forms up to this degree span on a lattice of that order.
    order = taylor_order(theta.lattice)
    degree = max(math.ceil(min(2 * order + 3, order + 10)), 4)
    first_power = math.ceil((theta.lattice.rank / 2 + degree - weight) / 12)

    for attempt in range(ATTEMPTS):
        power = first_power + (attempt + 1) // 2
        raised, raised_total = weight + 12 * power, total + size * power
        row_count = int((raised_total + size + 20) * (1.1 + attempt // 2))
        forms = TaylorForms(theta, orbits, raised, degree + 6 + 6 * attempt, row_count, random)
        rows = last_rows(forms, size, int(raised_total * orbits.level))
        if rows is not None:
            found = FundamentalMatrix(raised, orbits.level, *rows)
            found = found.dual(orbits.sizes) if theta.sign == 1 else found
            return found.times_delta(-(int(found.exponents.max()) // orbits.level))
    raise ArithmeticError("the theta series did not span the space; please report this lattice")
