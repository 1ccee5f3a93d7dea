"""A vector valued modular form."""

from typing import Any

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..lattices.input import nonnegative, rational
from .dictionaries import ComponentDictionary, component_dictionaries
from .form import Form


class VectorValuedForm(Form):
    """A vector valued modular form, perhaps with a pole at the cusp.

    ``f[m, r]`` is the coefficient of ``q^m`` in the component of the vector ``r``.

    EXAMPLES::

        sage: from sage_jacobi import *
        sage: [f] = VectorValuedModularForms(5/2, [[-2]]).basis()
        sage: f[0, 0], f[1/4, 1], f[1, 0], f[1000, 0]
        (1, -10, -70, -1905120)
    """

    def _repr_(self) -> str:
        return f"Element of {self.parent()}"

    def __getitem__(self, index: tuple[Any, Any]) -> Rational:
        exponent, r = index
        return self._coefficient(rational(exponent, "exponent"), r)

    def fourier_expansion(self, prec: Any) -> ComponentDictionary:
        """Return the coefficients with exponents below ``prec``, as ``{r: {m: coefficient}}``."""
        space, precision = self.parent(), nonnegative(prec, "precision")
        forms = [self._expand(precision)]
        return component_dictionaries(forms, space._orbits, space._lowest, precision)[0]

    def principal_part(self) -> ComponentDictionary:
        """Return the terms with negative exponents that do not vanish, as ``{r: {m: coefficient}}``."""
        components = self.fourier_expansion(QQ.zero()).items()
        return {
            r: poles for r, terms in components if (poles := {m: c for m, c in terms.items() if c})
        }

    def jacobi_form(self) -> Form:
        """Return the Jacobi form with this theta decomposition; the lattice must be positive definite."""
        from .jacobi_forms import JacobiForms  # the two kinds of form refer to each other

        space = self.parent()
        if self.principal_part():
            raise ValueError("a form with a pole does not belong to a holomorphic Jacobi form")
        jacobi = JacobiForms(space.weight() + QQ(space._gram.nrows()) / 2, space._gram)
        poles = len(self._coordinates) - len(jacobi._engine)
        return jacobi.element_class(jacobi, self._coordinates[poles:])
