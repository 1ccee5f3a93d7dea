"""Spaces of holomorphic vector valued modular forms."""

from typing import Any

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..lattices.input import gram_matrix, half_integer_weight, nonnegative
from .dictionaries import ComponentDictionary, component_dictionaries
from .space import FormSpace
from .vector_valued_form import VectorValuedForm


class VectorValuedSpace(FormSpace):
    """What spaces of vector valued forms with and without poles have in common."""

    Element = VectorValuedForm

    def weight(self) -> Rational:
        """Return the weight."""
        return self._component_weight

    def fourier_expansions(
        self, prec: Any, algorithm: str | None = None
    ) -> list[ComponentDictionary]:
        """Return the basis as dictionaries ``{r: {m: coefficient}}`` for all ``m < prec``."""
        precision = nonnegative(prec, "precision")
        forms = self._expand_basis(precision, algorithm)
        return component_dictionaries(forms, self._orbits, self._lowest, precision)


class VectorValuedModularForms(VectorValuedSpace):
    r"""Modular forms of weight `k` for the dual Weil representation of an even lattice `L`.

    The lattice may have any signature. The component of `r \in Z^N / L Z^N` has the exponents
    `-L^{-1}[r]/2` modulo 1.

    EXAMPLES::

        sage: from sage_jacobi import *
        sage: M = VectorValuedModularForms(5/2, [[-10]])
        sage: M.dimension(), M.cuspidal_subspace().dimension()
        (2, 1)
    """

    @staticmethod
    def __classcall_private__(cls: type, k: Any, L: Any, cuspidal: bool = False) -> Any:
        return FormSpace.__classcall__(cls, half_integer_weight(k), gram_matrix(L), cuspidal)

    def __init__(self, k: Rational, L: Matrix, cuspidal: bool) -> None:
        super().__init__(L, k, QQ.zero(), cuspidal)

    def _repr_(self) -> str:
        kind = "cusp" if self._cuspidal else "modular"
        return f"Vector valued {kind} forms of weight {self.weight()} for {self._gram.rows()}"

    def cuspidal_subspace(self) -> "VectorValuedModularForms":
        """Return the subspace of cusp forms."""
        return VectorValuedModularForms(self.weight(), self._gram, True)
