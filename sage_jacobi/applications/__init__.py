"""What the forms are for: special divisors, Borcherds products, lifts, cusps, tables."""

from .cusps import expansion_at_cusp
from .picard_group import SpecialPicardGroup

__all__ = ["SpecialPicardGroup", "expansion_at_cusp"]
