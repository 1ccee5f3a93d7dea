"""Spaces of Jacobi forms of lattice index."""

from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..expansions.algorithms import Basis
from ..expansions.echelon_basis import Components
from ..lattices.input import half_integer_weight, jacobi_index, nonnegative
from ..lattices.r_classes import r_classes_of
from .dictionaries import JacobiDictionary, jacobi_rows, reduced_indices
from .jacobi_form import JacobiForm
from .space import FormSpace


class JacobiForms(FormSpace):
    """Jacobi forms of weight `k` whose index is a positive definite even lattice `L`.

    An integer ``m`` stands for the scalar index of Eichler and Zagier, the Gram matrix ``(2m)``.

    EXAMPLES::

        sage: from sage_jacobi import *
        sage: JacobiForms(10, [[2, 1], [1, 2]]).dimension()
        2
        sage: JacobiForms(2, 37).cuspidal_subspace().dimension()
        1
    """

    Element = JacobiForm

    @staticmethod
    def __classcall_private__(cls: type, k: Any, L: Any, cuspidal: bool = False) -> Any:
        return FormSpace.__classcall__(cls, half_integer_weight(k), jacobi_index(L), cuspidal)

    def __init__(self, k: Rational, L: Matrix, cuspidal: bool) -> None:
        self._weight = k
        super().__init__(L, k - QQ(L.nrows()) / 2, QQ.zero(), cuspidal)

    def _repr_(self) -> str:
        kind = "Jacobi cusp" if self._cuspidal else "Jacobi"
        return f"{kind} forms of weight {self._weight} and index {self._gram.rows()}"

    def weight(self) -> Rational:
        """Return the weight."""
        return self._weight

    def cuspidal_subspace(self) -> "JacobiForms":
        """Return the subspace of cusp forms."""
        return JacobiForms(self._weight, self._gram, True)

    def fourier_expansions(self, prec: Any, algorithm: str | None = None) -> list[JacobiDictionary]:
        """Return the basis as dictionaries ``{(n, r): c}`` on the reduced indices with ``n < prec``."""
        precision = nonnegative(prec, "precision")
        return self._dictionaries(self._expand_basis(QQ(precision.ceil()), algorithm), precision)

    def _dictionaries(self, forms: list[Components], precision: Rational) -> list[JacobiDictionary]:
        if not forms:
            return []
        indices = reduced_indices(r_classes_of(self._discriminant).all(), precision)
        keys = [(n, each.reduced) for n, each in indices]
        rows = jacobi_rows(forms, self._orbits, indices)
        return [JacobiDictionary(zip(keys, row), self._weight) for row in rows]

    def _coordinates_in(self, source: Basis) -> Matrix | None:
        """Return the echelon basis for the order of the Fourier indices of Jacobi forms."""
        spanning = super()._coordinates_in(source)
        size = len(source) if spanning is None else spanning.nrows()
        if size == 0:
            return spanning
        classes, precision = r_classes_of(self._discriminant).all(), QQ(2)
        while True:
            indices = reduced_indices(classes, precision)
            if len(indices) >= size:
                forms = source.expand(precision, spanning)
                coefficients = matrix(QQ, jacobi_rows(forms, self._orbits, indices))
                pivots = coefficients.pivots()
                if len(pivots) == size:
                    change = coefficients.matrix_from_columns(pivots).inverse()
                    return change if spanning is None else change * spanning
            precision += 1 + (precision / 4).floor()
