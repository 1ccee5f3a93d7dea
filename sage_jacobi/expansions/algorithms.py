"""The algorithms of the paper, with the interface of the engine's echelon basis."""

from collections.abc import Callable
from typing import Protocol

from sage.matrix.constructor import matrix
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..lattices.orbits import Orbits
from ..weil.dimension import euler_characteristic
from . import level_one
from .echelon_basis import Components
from .restriction_algorithm import algorithm_4_3, formal_expansions

#: Takes the orbits, a weight of at least 2 and a number of terms. Returns any basis of the
#: holomorphic forms, with at least that many terms in each component.
Algorithm = Callable[[Orbits, Rational, int], list[Components]]


class Basis(Protocol):
    """The reduced echelon basis of a space of vector valued forms, however it is computed."""

    pivots: list[tuple[Rational, int]]

    def __len__(self) -> int: ...

    def expand(
        self, precision: Rational, coordinates: Matrix | None = None
    ) -> list[Components]: ...


def by_restriction(orbits: Orbits, weight: Rational, terms: int) -> list[Components]:
    """Run Algorithm 4.3, and take the theta decomposition."""
    formal = formal_expansions(orbits)
    precision = terms + max(int(each.norm.ceil()) for each in formal.classes.values())
    dimension = euler_characteristic(orbits, weight, QQ.zero())
    forms, precision = algorithm_4_3(formal, weight, precision, dimension)
    return formal.components(forms, precision)


ALGORITHMS: dict[str, Algorithm] = {"restriction": by_restriction}


class TruncatedBasis:
    """The echelon basis from an algorithm that starts afresh for each precision."""

    def __init__(self, algorithm: Algorithm, orbits: Orbits, weight: Rational) -> None:
        self._algorithm, self._orbits, self._weight = algorithm, orbits, weight
        self._compute(max(int((weight / 12).floor()), 0) + 1)

    def __len__(self) -> int:
        return len(self.pivots)

    def expand(self, precision: Rational, coordinates: Matrix | None = None) -> list[Components]:
        if precision > self._terms:
            self._compute(int(precision.ceil()))
        forms = self._echelon if coordinates is None else coordinates * self._echelon
        columns: list[list[int]] = [[] for _ in range(len(self._orbits))]
        for column, (exponent, orbit) in enumerate(self._places):
            if exponent < precision:
                columns[orbit].append(column)
        return [[[form[column] for column in each] for each in columns] for form in forms]

    def _compute(self, terms: int) -> None:
        """Below weight 2, divide by Delta the forms of weight k + 12 that vanish far enough."""
        orbits, weight = self._orbits, self._weight
        power = int(weight < 2)
        forms = (
            self._algorithm(orbits, weight + 12 * power, terms + power)
            if len(orbits) and weight >= 0
            else []
        )
        if power:
            inverse = level_one.eta_power(-1, terms + 1).change_ring(QQ)
            forms = [
                [(QQ["q"](each) * inverse).padded_list(terms + 1) for each in form]
                for form in forms
            ]
        firsts = [orbits.first_exponent(orbit, QQ.zero()) - power for orbit in range(len(orbits))]
        places = sorted(
            (first + n, orbit, n)
            for orbit, first in enumerate(firsts)
            for n in range(terms + power)
        )
        entries = [form[orbit][n] for form in forms for _, orbit, n in places]
        echelon = matrix(QQ, len(forms), len(places), entries).echelon_form()
        pivots = [places[column][:2] for column in echelon.pivots()]
        self.pivots = [pivot for pivot in pivots if pivot[0] >= 0]
        self._echelon = echelon[len(pivots) - len(self.pivots) :, power * len(orbits) :]
        self._places = [place[:2] for place in places[power * len(orbits) :]]
        self._terms = terms


def basis_by_algorithm(name: str, orbits: Orbits, weight: Rational) -> Basis:
    """Return the holomorphic forms of a weight, computed by the algorithm with this name."""
    if name not in ALGORITHMS:
        raise ValueError(f"algorithm must be None or one of {list(ALGORITHMS)}, not {name!r}")
    return TruncatedBasis(ALGORITHMS[name], orbits, weight)
