"""Parents and elements: the spaces of forms as Sage modules."""

from .jacobi_forms import JacobiForms
from .vector_valued_forms import VectorValuedModularForms
from .weakly_holomorphic_forms import WeaklyHolomorphicModularForms

__all__ = ["JacobiForms", "VectorValuedModularForms", "WeaklyHolomorphicModularForms"]
