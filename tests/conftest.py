import sage_jacobi  # noqa: F401  (starts Sage before any test module imports from it)
