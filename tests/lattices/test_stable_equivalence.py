from random import Random

from sage_jacobi import WeilRepresentation, positive_definite_quadratic_form, stable_equivalence
from sage_jacobi.lattices.stable_equivalence import E8

import pytest
from random_lattices import (
    random_basis_change,
    random_gram,
    random_signature,
    seeds,
    signature_pair,
)
from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix as direct_sum
from sage.modules.free_module_element import vector

U, A2 = matrix([[0, 1], [1, 0]]), matrix([[2, 1], [1, 2]])


def check_isomorphism(gram, algorithm):
    form, isomorphism = stable_equivalence(gram, algorithm)
    assert signature_pair(form.matrix())[1] == 0
    old, new = WeilRepresentation(gram), WeilRepresentation(form)
    images = {r: old.label(isomorphism * vector(r)) for r in new.labels()}
    assert sorted(images.values()) == old.labels()
    assert all(old.quadratic_form(s) == new.quadratic_form(r) for r, s in images.items())
    assert not any(any(old.label(isomorphism * row)) for row in form.matrix())
    return form.dim()


@pytest.mark.parametrize(
    ("gram", "rank"),
    [
        (-A2, 6),
        (matrix([[-2]]), 7),
        (direct_sum(U, U, -E8.sage(), -E8.sage(), matrix([[-4]])), 7),
        (direct_sum(E8.sage(), E8.sage(), A2), 2),
        (direct_sum(U, 2 * U, -2 * E8.sage()), 16),
        (direct_sum(U, U, matrix([[6]])), 1),
        (6 * U, 8),
        (-4 * matrix.identity(3), 5),
    ],
)
def test_smallest_rank(gram, rank):
    assert check_isomorphism(gram, None) == rank


def test_unimodular_lattices_have_rank_zero():
    assert positive_definite_quadratic_form(U).dim() == 0


@pytest.mark.parametrize("seed", seeds(25))
def test_random_lattices(seed):
    random = Random(seed)
    gram = random_gram(random, *random_signature(random), max_order=60)
    gram *= random.choice((1, 1, 2)) if gram.nrows() < 4 else 1
    change = random_basis_change(random, gram.nrows())
    gram = change * gram * change.transpose()
    assert check_isomorphism(gram, None) <= 11
    assert check_isomorphism(gram, "e8") == gram.nrows() + 6 * signature_pair(gram)[1]


@pytest.mark.parametrize(("algorithm", "rank"), [(None, 2), ("e8", 18)])
def test_an_indefinite_lattice_in_a_basis_with_huge_entries(algorithm, rank):
    upper = matrix(6, 6, lambda i, j: (i == j) + (i < j) * (10**15 + 7 * i + j))
    change = upper * upper.transpose()
    assert check_isomorphism(change * direct_sum(U, U, A2) * change, algorithm) == rank
