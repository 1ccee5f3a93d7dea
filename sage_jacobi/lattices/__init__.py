"""Even lattices: input, discriminant forms, stable equivalence, short vectors, r-classes."""
