"""What all spaces of forms have in common."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from sage.categories.modules import Modules
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.modules.module import Module
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.structure.unique_representation import UniqueRepresentation

from ..expansions.algorithms import Basis, basis_by_algorithm
from ..expansions.echelon_basis import (
    Components,
    EchelonBasis,
    cusp_dimension,
    dimension,
    echelon_basis,
)
from ..lattices.discriminant_form import discriminant_form
from ..lattices.orbits import orbits_in_weight

if TYPE_CHECKING:
    from .form import Form


class FormSpace(UniqueRepresentation, Module):
    """Forms whose components have the weight ``component_weight`` and exponents from ``lowest`` on.

    Inside the package a form is known by its coordinates in the engine's echelon basis, which are
    its coefficients at the pivots.
    """

    def __init__(
        self, gram: Matrix, component_weight: Rational, lowest: Rational, cuspidal: bool
    ) -> None:
        self._gram, self._component_weight = gram, component_weight
        self._lowest, self._cuspidal = lowest, cuspidal
        self._discriminant = discriminant_form(gram)
        super().__init__(QQ, category=Modules(QQ).FiniteDimensional())

    def gram_matrix(self) -> Matrix:
        """Return the Gram matrix of the lattice."""
        return self._gram

    def dimension(self) -> Integer:
        """Return the dimension. From weight 2 on, and for cusp forms above it, no form is computed.

        EXAMPLES::

            sage: from sage_jacobi import *
            sage: VectorValuedModularForms(21/2, [[-1000]]).dimension()
            415
        """
        if self._cuspidal:
            return cusp_dimension(self._orbits, self._component_weight)
        return dimension(self._orbits, self._component_weight, self._lowest)

    def basis(self) -> list["Form"]:
        """Return the reduced echelon basis."""
        rows = self._basis_matrix
        if rows is None:
            rows = matrix.identity(QQ, len(self._engine))
        return [self.element_class(self, row) for row in rows]

    def _element_constructor_(self, x: Any) -> "Form":
        if x != 0:
            raise TypeError(f"cannot make an element of {self} from {x}")
        return self.element_class(self, vector(QQ, len(self._engine)))

    @cached_property
    def _orbits(self) -> Any:
        return orbits_in_weight(self._discriminant, self._component_weight)

    @property
    def _engine(self) -> EchelonBasis:
        return echelon_basis(self._orbits, self._component_weight, self._lowest)

    @cached_property
    def _basis_matrix(self) -> Matrix | None:
        return self._coordinates_in(self._engine)

    def _coordinates_in(self, source: Basis) -> Matrix | None:
        """Return the basis of this space in terms of ``source``; ``None`` if they are the same."""
        if not self._cuspidal:
            return None
        rows = [f for f, (exponent, _) in enumerate(source.pivots) if exponent > 0]
        return matrix(QQ, len(rows), len(source), dict.fromkeys(enumerate(rows), 1), sparse=False)

    def _expand_basis(self, precision: Rational, algorithm: str | None = None) -> list[Components]:
        """Return the coefficients of the whole basis, computed by one of the algorithms."""
        if algorithm is None:
            return self._engine.expand(precision, self._basis_matrix)
        source = basis_by_algorithm(algorithm, self._orbits, self._component_weight)
        return source.expand(precision, self._coordinates_in(source))
