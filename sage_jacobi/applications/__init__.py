"""What the forms are for: special divisors, Borcherds products, lifts, cusps, tables."""

from .additive_lift import gritsenko_lift
from .borcherds_product import BorcherdsProduct
from .cusps import expansion_at_cusp
from .picard_group import SpecialPicardGroup

__all__ = ["BorcherdsProduct", "SpecialPicardGroup", "expansion_at_cusp", "gritsenko_lift"]
