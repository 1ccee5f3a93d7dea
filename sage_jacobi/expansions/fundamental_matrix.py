r"""Step 3 of the engine: the first two terms of a basis of all forms with poles at the cusp.

In the echelon basis of those forms, the pivots of orbit `i` are all exponents up to some
`\lambda_i`, since multiplying by `j` lowers a pivot by one. The `d` forms with the last pivots are

.. MATH:: \Xi_i = q^{\lambda_i} e_i + \sum_j \chi_{ij} q^{\lambda_j + 1} e_j + \dots

They are a basis over `Q[j]`, Bantay and Gannon's *fundamental matrix*. Powers of `\Delta` carry it
to all weights that are congruent modulo 12. The valence formula, here and for the dual forms, puts
every `\lambda_i` between `k/12 - 7/6` and `k/12`.
"""

import itertools
import math
from dataclasses import dataclass
from functools import lru_cache
from random import Random

import numpy as np
from numpy.typing import NDArray
from sage.rings.integer import Integer
from sage.rings.rational import Rational

from ..lattices.orbits import Orbits
from ..runtime.compat import echelon_form_modulo
from ..runtime.progress import tracked
from ..runtime.settings import check_limit
from ..weil.dimension import exponent_sum
from .multimodular import integer_array, primes_below, rational_lift, row_norms
from .taylor_forms import PRIME_LIMIT, TaylorForms, balanced, product_modulo
from .theta_lattice import taylor_order, theta_lattice

#: No lattice that was tried needed more than three; this only rules out an endless search.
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
        diagonal = np.identity(len(self.exponents), object) * (24 * power * self.denominator)
        return FundamentalMatrix(
            self.weight + 12 * power,
            self.level,
            self.exponents + power * self.level,
            integer_array(self.numerators - diagonal),
            self.denominator,
        )

    def dual(self, sizes: NDArray) -> "FundamentalMatrix":
        """Return the fundamental matrix of the dual type in weight ``2 - k``.

        The pairing of a form with a dual one has weight 2, so its constant term vanishes. An orbit
        enters the pairing once for each of its classes.
        """
        doubled = -self.numerators.astype(object).T * (2 * sizes[:, None] // sizes)
        common = math.gcd(2 * self.denominator, *doubled.ravel().tolist())
        return FundamentalMatrix(
            2 - self.weight,
            self.level,
            -self.level - self.exponents,
            integer_array(doubled // common),
            2 * self.denominator // common,
        )


def fundamental_matrix(orbits: Orbits, weight: Rational) -> FundamentalMatrix:
    """Return the fundamental matrix, in the weight modulo 12 whose last pivot lies in ``[0, 1)``."""
    check_limit("max_components", len(orbits), "the number of classes up to sign")
    return _fundamental_matrix(orbits, weight - 12 * (weight / 12).floor())


@lru_cache(maxsize=24)
def _fundamental_matrix(orbits: Orbits, weight: Rational) -> FundamentalMatrix:
    theta = theta_lattice(orbits.discriminant)
    size, random = len(orbits), Random(0)
    theta_weight, total = weight, exponent_sum(orbits, weight)
    if theta.sign == 1:
        theta_weight, total = 2 - weight, -size - total
    # By experiment, Taylor forms of this degree span on a lattice of that order.
    order = taylor_order(theta.lattice)
    degree = math.ceil(min(2 * order + 1, order + 10) if order else 4)
    first_power = math.ceil((theta.lattice.rank / 2 + degree - theta_weight) / 12)

    for attempt in range(ATTEMPTS):
        power = first_power + attempt // 2
        rows = int((total + size * (power + 1) + 20) * (1 + attempt / 2))
        forms = TaylorForms(
            theta.lattice,
            theta.sign,
            orbits,
            theta_weight + 12 * power,
            degree + 2 + 6 * attempt,
            rows,
            random,
        )
        found = _from_taylor_forms(forms, orbits, theta_weight + 12 * power, total + size * power)
        if found is not None:
            found = found.dual(orbits.sizes) if theta.sign == 1 else found
            return found.times_delta(-(int(found.exponents.max()) // orbits.level))
    raise ArithmeticError("the theta series did not span the space; please report this lattice")


def _last_pivots(
    forms: TaylorForms, pivots: tuple[int, ...], orbits: Orbits, total: Rational
) -> tuple[NDArray, NDArray] | None:
    """Return the row of each orbit's last pivot and the column after it, if the forms span.

    They do if every orbit begins with a run of pivots and the last exponents add up to ``total``:
    the forms with those pivots then have a determinant of the largest possible order.
    """
    by_orbit = np.argsort(forms.column_orbits, kind="stable")
    widths = np.bincount(forms.column_orbits, minlength=len(orbits))
    runs = np.bincount(forms.column_orbits[list(pivots)], minlength=len(orbits))
    if not np.all((runs > 0) & (runs < widths)):
        return None
    starts = widths.cumsum() - widths
    in_run = np.arange(len(by_orbit)) < np.repeat(starts + runs, widths)
    last, following = by_orbit[starts + runs - 1], by_orbit[starts + runs]
    if tuple(np.sort(by_orbit[in_run]).tolist()) != pivots:
        return None
    if Integer(forms.column_exponents[last].sum()) != total * orbits.level:
        return None
    return np.searchsorted(pivots, last), following


def _from_taylor_forms(
    forms: TaylorForms, orbits: Orbits, weight: Rational, total: Rational
) -> FundamentalMatrix | None:
    """Find the echelon form modulo primes, lift it, and prove it; ``None`` if it has too few rows."""
    best: tuple[int, ...] = ()
    primes: list[int] = []
    solutions: list[NDArray] = []
    supply = primes_below(PRIME_LIMIT, avoid=forms.denominator())
    for prime in tracked(supply, "echelon forms"):
        echelon, pivots = echelon_form_modulo(forms.modulo(prime), prime)
        places = _last_pivots(forms, pivots, orbits, total)
        if places is None and not best:
            return None
        if places is None or (best and pivots > best):  # an unlucky prime postpones a pivot
            continue
        if pivots != best:
            best, primes, solutions = pivots, [], []
        rows, following = places
        primes.append(prime)
        solutions.append(echelon[: len(pivots), following].astype(np.uint32))
        guess = rational_lift(solutions, primes)
        if guess is None:
            continue
        numerators = integer_array(guess[0].integers()).reshape(len(pivots), len(orbits))
        if _relations_hold(forms, list(pivots), following, numerators, guess[1], primes):
            exponents = forms.column_exponents[following] - orbits.level
            return FundamentalMatrix(weight, orbits.level, exponents, numerators[rows], guess[1])
    return None


def _relations_hold(
    forms: TaylorForms,
    pivots: list[int],
    following: NDArray,
    numerators: NDArray,
    denominator: int,
    known: list[int],
) -> bool:
    """Prove over Z that the ``following`` columns are the stated combinations of the pivot columns.

    The difference is bounded, so it is zero if enough primes divide it; the ``known`` ones do.
    """
    bound = forms.height() * (denominator + max(row_norms(numerators.T)))
    modulus = math.prod(known)
    supply = primes_below(known[-1] - 1, avoid=forms.denominator())
    for prime in tracked(itertools.takewhile(lambda _: modulus <= bound, supply), "proof"):
        rows = forms.modulo(prime)
        combinations = balanced((numerators % prime).astype(float), prime)
        difference = product_modulo(rows[:, pivots], combinations, prime)
        if balanced(difference - denominator % prime * rows[:, following], prime).any():
            return False
        modulus *= prime
    return True
