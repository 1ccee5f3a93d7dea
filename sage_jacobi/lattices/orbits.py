"""The components that determine a vector valued modular form."""

from functools import lru_cache
from typing import Any

import numpy as np
from sage.rings.integer import Integer
from sage.rings.rational import Rational

from .discriminant_form import DiscriminantForm, Label


class Orbits:
    """The classes up to sign on which a function with ``f(-r) = symmetry * f(r)`` can live.

    ``symmetry`` is 1 or -1, or 0 when the weight allows no forms at all. An orbit is represented by
    its class of smaller index, and the orbits are numbered in the order of those.

    - ``representatives[j]`` -- the index of the class that represents orbit ``j``
    - ``sizes[j]`` -- its number of classes, 1 or 2
    - ``exponents[j]`` -- its least exponent that is not negative, as a numerator over ``level``
    - ``numbers[i]``, ``signs[i]`` -- the component of the class with index ``i`` is ``signs[i]``
      times that of orbit ``numbers[i]``; the sign is 0 where all forms vanish
    """

    def __init__(self, discriminant: DiscriminantForm, symmetry: int) -> None:
        self.discriminant, self.symmetry, self.level = discriminant, symmetry, discriminant.level
        indices, negatives = np.arange(discriminant.order), discriminant.negatives
        chosen = (indices < negatives) & (symmetry != 0) | (indices == negatives) & (symmetry == 1)
        self.representatives = np.flatnonzero(chosen)
        partners = negatives[self.representatives]
        self.sizes = 1 + (partners != self.representatives)
        self.exponents = -discriminant.norms[self.representatives] % self.level
        self.numbers = np.zeros(discriminant.order, np.int64)
        self.numbers[partners] = self.numbers[self.representatives] = np.arange(len(partners))
        self.signs = np.zeros(discriminant.order, np.int32)
        self.signs[partners], self.signs[self.representatives] = symmetry, 1

    def __len__(self) -> int:
        return len(self.representatives)

    def label(self, orbit: int) -> Label:
        """Return the label of the class that represents an orbit."""
        return self.discriminant.label(self.representatives[orbit])

    def locate(self, r: Any) -> tuple[int, int]:
        """Return the orbit and the sign of any integer vector."""
        index = self.discriminant.index(r)
        return int(self.numbers[index]), int(self.signs[index])

    def first_exponent(self, orbit: int, lowest: Rational) -> Rational:
        """Return the least exponent of an orbit that is at least ``lowest``."""
        exponent = Integer(self.exponents[orbit]) / self.level
        return exponent + (lowest - exponent).ceil()


_shared_orbits = lru_cache(maxsize=32)(Orbits)


def orbits_in_weight(discriminant: DiscriminantForm, weight: Rational) -> Orbits:
    """Return the orbits for the vector valued forms of a weight, which fixes the symmetry."""
    symmetry = {0: 1, 2: -1}.get(int(2 * weight + discriminant.signature) % 4, 0)
    return _shared_orbits(discriminant, symmetry)
