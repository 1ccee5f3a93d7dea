"""Checks that a form, however it was made, is the modular form that it claims to be."""

from sage_jacobi import JacobiForms

from random_lattices import random_gram
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ


def assert_modular(form, precision=3):
    """The form has the coefficients, beyond the pivots too, of a form that the engine finds."""
    space = form.parent().ambient_space()
    rebuilt = space(space.coordinate_vector(form))
    assert rebuilt.fourier_expansion(precision) == form.fourier_expansion(precision)


def random_form(random, space):
    return space([random.choice((-3, -2, -1, 1, 2, 3)) for _ in range(space.dimension())])


def random_jacobi_form(random, rank, max_order=12):
    """Return a form that does not vanish, of either parity."""
    while True:
        space = JacobiForms(random.randint(4, 13), random_gram(random, rank, 0, max_order))
        if space.dimension():
            return random_form(random, space)


def random_inclusion(random, rank, indices=(2, 3)):
    while True:
        s = matrix(ZZ, rank, rank, [random.randint(-2, 3) for _ in range(rank**2)])
        if abs(s.det()) in indices:
            return s


def random_direction(random, rank):
    while True:
        s = [random.randint(-1, 2) for _ in range(rank)]
        if any(s):
            return s


def terms(phi, precision):
    """Return all terms of a Jacobi form as ``{(n, r): c}``, from its series."""
    series = phi.q_expansion(precision)
    return {
        (n, tuple(r) if phi.index().nrows() > 1 else (r,)): c
        for n, polynomial in zip(series.exponents(), series.coefficients())
        for r, c in polynomial.dict().items()
    }
