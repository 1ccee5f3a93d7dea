"""What all forms have in common."""

from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import ModuleElement
from sage.structure.richcmp import richcmp

from ..expansions.echelon_basis import Components

#: Up to this many orbits, or after this many single ones, all components are computed together.
FEW_ORBITS = 4


class Form(ModuleElement):
    """A whole modular form: a coefficient that is not yet known is computed when asked for."""

    def __init__(self, parent: Any, coordinates: Any) -> None:
        super().__init__(parent)
        self._coordinates = coordinates
        self._known: dict[int, list[Rational]] = {}

    def _add_(self, other: "Form") -> "Form":
        return type(self)(self.parent(), self._coordinates + other._coordinates)

    def _lmul_(self, scalar: Any) -> "Form":
        return type(self)(self.parent(), scalar * self._coordinates)

    def _richcmp_(self, other: "Form", operation: int) -> bool:
        return richcmp(self._coordinates, other._coordinates, operation)

    def _expand(self, precision: Rational, orbits: list[int] | None = None) -> Components:
        """Return the coefficients below ``precision``, at some orbits or at all."""
        coordinates = matrix(QQ, 1, len(self._coordinates), self._coordinates.list())
        return self.parent()._engine.expand(precision, coordinates, orbits)[0]

    def _coefficient(self, exponent: Rational, r: Any) -> Rational:
        """Return the coefficient of ``q^exponent`` in the component of the vector ``r``."""
        orbits, lowest = self.parent()._orbits, self.parent()._lowest
        orbit, sign = orbits.locate(r)
        if sign == 0 or exponent < lowest:
            return QQ.zero()
        term = exponent - orbits.first_exponent(orbit, lowest)
        if term.denominator() != 1:
            return QQ.zero()
        known = len(self._known.get(orbit, ()))
        if term >= known:
            precision = lowest + max(term + 1, 2 * known, 4)
            few = min(len(orbits), FEW_ORBITS) > len(self._known) or known > 0
            wanted = [orbit] if few else list(range(len(orbits)))
            self._known.update(zip(wanted, self._expand(precision, wanted)))
        return sign * self._known[orbit][int(term)]
