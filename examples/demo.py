"""Print a space of Jacobi forms, and a space of vector valued forms from Table 2 of the paper."""

from sage_jacobi import JacobiForms, VectorValuedModularForms

space = JacobiForms(10, [[2, 1], [1, 2]])
print(f"{space}: dimension {space.dimension()}")
for number, phi in enumerate(space.fourier_expansions(4), 1):
    print(f"  form {number}")
    for (n, r), coefficient in phi.items():
        print(f"    c({n}, {r}) = {coefficient}")

space = VectorValuedModularForms("5/2", [[-10]])
print(f"\n{space}: dimension {space.dimension()}")
for number, f in enumerate(space.fourier_expansions(3), 1):
    print(f"  form {number}")
    for r, terms in f.items():
        print(f"    component {r}: " + " + ".join(f"({c}) q^({m})" for m, c in terms.items()))
