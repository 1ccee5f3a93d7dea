"""A Jacobi form of lattice index."""

from typing import Any

from sage.rings.rational import Rational

from ..lattices.input import integer, nonnegative
from .dictionaries import JacobiDictionary
from .form import Form
from .vector_valued_form import VectorValuedForm
from .vector_valued_forms import VectorValuedModularForms


class JacobiForm(Form):
    r"""A Jacobi form. ``phi[n, r]`` is the coefficient of `q^n \zeta^r`, for any index.

    EXAMPLES::

        sage: from sage_jacobi import *
        sage: [E] = JacobiForms(4, 1).basis()
        sage: E[1, 1], E[1, 0], E[3, -3]
        (56, 126, 56)
    """

    def _repr_(self) -> str:
        return f"Element of {self.parent()}"

    def __getitem__(self, index: tuple[Any, Any]) -> Rational:
        n, r = index
        return self._coefficient(integer(n, "exponent") - self.parent()._discriminant.norm(r), r)

    def fourier_expansion(self, prec: Any) -> JacobiDictionary:
        """Return the coefficients at the reduced indices with ``n < prec``, as ``{(n, r): c}``."""
        precision = nonnegative(prec, "precision")
        return self.parent()._dictionaries([self._expand(precision.ceil())], precision)[0]

    def theta_decomposition(self) -> VectorValuedForm:
        r"""Return the vector valued form `h` with `\phi = \sum_r h_r \theta_{L, r}`."""
        space = VectorValuedModularForms(self.parent()._component_weight, self.parent()._gram)
        return space.element_class(space, self._coordinates)
