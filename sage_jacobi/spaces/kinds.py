"""The kinds of ambient space. Forms look them up here, which avoids circular imports."""

from collections.abc import Callable
from enum import Enum, IntEnum
from typing import Any, NamedTuple

from sage.categories.number_fields import NumberFields
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix


class Variables(Enum):
    """How the components make up a form. Pickles hold these values."""

    VECTOR = "vector valued"
    JACOBI = "Jacobi"
    SKEW = "skew-holomorphic Jacobi"


class Growth(IntEnum):
    """The condition at the cusp, from strict to lax. Pickles hold these names."""

    HOLOMORPHIC = 0
    WEAK = 1
    POLES = 2


class Kind(NamedTuple):
    variables: Variables
    growth: Growth

    def space(self, weight: Rational, gram: Matrix, lowest: Rational, ring: Any) -> Any:
        """Return the space whose components have this weight, lattice and least exponent."""
        if self.variables is not Variables.VECTOR:
            weight += QQ(gram.nrows()) / 2
        order = [max(-lowest, 0)] if self.growth is Growth.POLES else []
        lattice = -gram if self.variables is Variables.SKEW else gram
        return _CLASSES[self](weight, lattice, *order, ring)


_CLASSES: dict[Kind, Any] = {}


def of_kind(variables: Variables, growth: Growth) -> Callable[[Any], Any]:
    """Declare the class of the ambient spaces of one kind."""

    def declare(cls: Any) -> Any:
        cls._kind = Kind(variables, growth)
        _CLASSES[cls._kind] = cls
        cls.__classcall_private__.__qualname__ = cls.__name__  # errors in a call name the class
        return cls

    return declare


def coefficient_field(ring: Any) -> Any:
    """Return ``ring``, which must be the rationals or a number field."""
    if ring is not QQ and ring not in NumberFields():
        raise ValueError(f"the base ring must be QQ or a number field, not {ring}")
    return ring
