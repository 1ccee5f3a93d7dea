r"""The subrepresentation in which the U-new forms take their values.

Let `P` be the sum of `\uparrow_H \downarrow_H` over the isotropic subgroups `H` of prime order. It
commutes with the Weil representation and is positive semidefinite. So its kernel is what every
arrow down kills, and its image is what the arrows up span.
"""

from collections import Counter, defaultdict
from functools import cache, cached_property, lru_cache

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..lattices.orbits import Orbits
from ..lattices.overlattices import isotropic_lines
from ..runtime.progress import tracked
from ..runtime.settings import check_limit
from .dimension import euler_characteristic, exponent_sum_from_traces, gauss_sums

#: A function on the orbits, by its values that do not vanish.
Function = dict[int, Rational]


class NewPart:
    """The operator ``P`` on the functions on some orbits, and its kernel.

    ``rows[i][j]`` is the factor of ``f(j)`` in ``(P f)(i)``.
    """

    def __init__(self, orbits: Orbits) -> None:
        self.orbits, discriminant = orbits, orbits.discriminant
        self.rows: dict[int, Counter[int]] = {}
        lines = list(isotropic_lines(discriminant))
        if not lines or not len(orbits):
            return
        size = 10 * len(lines) * len(orbits)
        check_limit("max_coefficients", size, "the size of the arrows to all overlattices")
        labels = np.array([orbits.label(orbit) for orbit in range(len(orbits))], np.int64)
        norms = discriminant.norms[orbits.representatives]
        for prime, generator in tracked(lines, "overlattices", len(lines)):
            shifted = discriminant.indices(labels + generator)
            orthogonal = np.flatnonzero(discriminant.norms[shifted] == norms)
            for multiple in np.outer(np.arange(prime), generator):
                classes = discriminant.indices(labels[orthogonal] + multiple)
                entries = np.stack([orthogonal, orbits.numbers[classes], orbits.signs[classes]])
                for i, j, sign in entries.T.tolist():
                    if sign:
                        self.rows.setdefault(i, Counter())[j] += sign

    @cached_property
    def basis(self) -> list[Function]:
        """The reduced echelon basis of the kernel. Each function lives on orbits of one norm."""
        functions = [{i: QQ.one()} for i in range(len(self.orbits)) if i not in self.rows]
        kernel = cache(lambda rows: matrix(QQ, rows).right_kernel_matrix(basis="echelon").rows())
        blocks = defaultdict(list)  # there are many, but few that differ
        for i in sorted(self.rows):
            blocks[self.orbits.exponents[i]].append(i)
        for block in tracked(blocks.values(), "new part", len(blocks)):
            for row in kernel(tuple(tuple(self.rows[i][j] for j in block) for i in block)):
                functions.append({j: value for j, value in zip(block, row) if value})
        return functions

    def euler_characteristic(self, weight: Rational, lowest: Rational) -> Integer:
        """Return the dimension of the new forms, provided that ``weight - 12 lowest >= 2``."""
        orbits = self.orbits
        if not self.rows:
            return euler_characteristic(orbits, weight, lowest)
        discriminant, sums = orbits.discriminant, gauss_sums(orbits.discriminant)
        # In an echelon basis, the diagonal of an operator is read off at the pivots.
        entries: dict[tuple[Rational, Rational], Rational] = defaultdict(QQ.zero)
        for function in self.basis:
            pivot = orbits.label(min(function))
            norm = discriminant.norm(pivot)
            for j, value in function.items():
                product = discriminant.product(pivot, orbits.label(j))
                share = value * int(orbits.sizes[j]) / (2 * discriminant.order)
                entries[norm, product] += share
                entries[norm, -product] += orbits.symmetry * share

        def trace(t: int, sign: int) -> int:
            return sums[sign] * sum(
                int(share % sums.prime) * sums.e(sign * (product - t * norm))
                for (norm, product), share in entries.items()
            )

        size = len(self.basis)
        firsts = sum(orbits.first_exponent(min(function), lowest) for function in self.basis)
        return Integer(exponent_sum_from_traces(size, weight, sums, trace) + size - firsts)


new_part = lru_cache(maxsize=16)(NewPart)
