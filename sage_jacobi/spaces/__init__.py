"""Parents and elements: the spaces of forms as Sage modules."""

from .jacobi_forms import JacobiForms
from .skew_holomorphic import SkewHolomorphicJacobiForms
from .vector_valued_forms import VectorValuedModularForms, theta_series
from .weak_jacobi_forms import WeakJacobiForms, WeaklyHolomorphicJacobiForms
from .weakly_holomorphic_forms import WeaklyHolomorphicModularForms

__all__ = [
    "JacobiForms",
    "SkewHolomorphicJacobiForms",
    "VectorValuedModularForms",
    "WeakJacobiForms",
    "WeaklyHolomorphicJacobiForms",
    "WeaklyHolomorphicModularForms",
    "theta_series",
]
