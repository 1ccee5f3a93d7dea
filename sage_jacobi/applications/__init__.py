"""What the forms are for: special divisors, Borcherds products, lifts, cusps, tables."""

__all__: list[str] = []
