"""The dimension formula (Theorem 3.4), from Gauss sums and without matrices or floating point.

The formula needs the multiplicities of the eigenvalues of two elements of finite order. These are
integers between 0 and the order of the group, and linear in traces. So the traces are computed in a
prime field that is larger than the group and has all the roots of unity.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from sage.libs.pari import pari
from sage.rings.integer import Integer
from sage.rings.rational import Rational

from ..lattices.discriminant_form import DiscriminantForm
from ..lattices.orbits import Orbits


class GaussSums:
    """The sums of ``e(n q(r))`` over a discriminant form, for ``|n| <= 3``, modulo ``prime``."""

    def __init__(self, discriminant: DiscriminantForm) -> None:
        self._period = period = math.lcm(24, discriminant.level)
        self.prime = (discriminant.order // period + 1) * period + 1
        while not pari(self.prime).isprime():
            self.prime += period
        generator = int(pari(self.prime).znprimroot().lift())
        self._root = pow(generator, (self.prime - 1) // period, self.prime)
        side = math.isqrt(discriminant.level) + 1
        counts = np.bincount(discriminant.norms, minlength=side * side).reshape(side, side)
        self._sums = {
            n: self._evaluate(counts, self.e(Integer(n) / discriminant.level))
            for n in (-3, -2, -1, 1, 2, 3)
        }

    def __getitem__(self, n: int) -> int:
        return self._sums[n]

    def e(self, x: Rational) -> int:
        """Return the image of ``exp(2 pi i x)``."""
        return pow(self._root, int(x * self._period), self.prime)

    def _evaluate(self, coefficients: np.ndarray, x: int) -> int:
        """Evaluate a polynomial whose coefficients fill a square, by baby steps and giant steps."""
        powers = [1]
        for _ in coefficients:
            powers.append(powers[-1] * x % self.prime)
        giant_step, value = powers.pop(), 0
        exact = np.int64 if self.prime * int(coefficients.sum()) < 2**63 else object
        for row in (coefficients @ np.array(powers, exact)).tolist()[::-1]:
            value = (value * giant_step + row) % self.prime
        return value


gauss_sums = lru_cache(maxsize=32)(GaussSums)


def exponent_sum_from_traces(
    size: int, weight: Rational, sums: GaussSums, trace: Callable[[int, int], int]
) -> Rational:
    """Return ``d k / 12 - alpha(e(k/4) S) - alpha((e(k/6) S T)^-1)`` in dimension ``d = size``.

    ``trace(t, 1)`` is the trace of ``S T^t`` modulo the prime, and ``trace(t, -1)`` its conjugate.
    """
    prime = sums.prime
    minus_ones = (size - sums.e(weight / 4) * trace(0, 1)) * pow(2, -1, prime) % prime

    def multiplicity(j: int) -> int:  # of the eigenvalue e(j/3) of e(k/6) S T
        angle = weight / 6 - Integer(j) / 3
        total = size + sums.e(angle) * trace(1, 1) + sums.e(-angle) * trace(1, -1)
        return total * pow(3, -1, prime) % prime

    return (size * weight - 6 * minus_ones - 8 * multiplicity(1) - 4 * multiplicity(2)) / 12


def exponent_sum(orbits: Orbits, weight: Rational) -> Rational:
    """Return the order at the cusp of the determinant of a basis of all forms with poles there."""
    sums = gauss_sums(orbits.discriminant)
    scale = pow(2 * orbits.discriminant.order, -1, sums.prime) * abs(orbits.symmetry)

    def trace(t: int, sign: int) -> int:
        # The entries of S are G(1)/|D| e((r, s)) by Milgram's formula, those of T are e(-q(r)).
        return scale * sums[sign] * (sums[sign * (2 - t)] + orbits.symmetry * sums[sign * (-2 - t)])

    return exponent_sum_from_traces(len(orbits), weight, sums, trace)


def euler_characteristic(orbits: Orbits, weight: Rational, lowest: Rational) -> Integer:
    """Return the Riemann-Roch number for the forms whose exponents are at least ``lowest``.

    It is their dimension minus that of the dual forms of weight ``2 - k`` with exponents above
    ``-lowest``. By the valence formula there are none of those if ``k - 12 lowest >= 2``.
    """
    start = int((lowest * orbits.level).ceil())
    offsets = (orbits.exponents - start % orbits.level) % orbits.level
    first_exponents = Integer(start * len(orbits) + int(offsets.sum())) / orbits.level
    return Integer(exponent_sum(orbits, weight) + len(orbits) - first_exponents)
