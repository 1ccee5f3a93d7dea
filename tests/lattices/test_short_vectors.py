import itertools
from random import Random

from sage_jacobi import (
    higherrank_jacobi_fe_indices,
    higherrank_jacobi_forms,
    higherrank_jacobi_r_classes,
)
from sage_jacobi.lattices.short_vectors import ReducedForm
from sage_jacobi.lattices.stable_equivalence import E8

import numpy as np
import pytest
from random_lattices import random_gram, seeds
from sage.arith.misc import sigma
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector

A2 = matrix([[2, 1], [1, 2]])
SKEW = matrix([[1, 0], [10**30, 1]])


def counts(gram, bound):
    norms = np.concatenate([norms for _, norms in ReducedForm(gram).short_vectors(bound)])
    return np.bincount(norms, minlength=bound + 1).tolist()


def test_e8_has_the_coefficients_of_e4():
    assert counts(E8, 20)[::2] == [1] + [120 * sigma(n, 3) for n in range(1, 11)]


@pytest.mark.parametrize("bound", [71, 72, 119, 120, 168, 216, 5040])
def test_vectors_exactly_at_the_bound(bound):
    box = itertools.product(range(-12, 13), repeat=2)
    inside = sum(72 * x * x + 24 * x * y + 120 * y * y <= bound for x, y in box)
    assert 2 * sum(counts(matrix([[72, 12], [12, 120]]).__pari__(), bound)) - 1 == inside


def test_a_basis_with_huge_entries():
    skew = SKEW * A2 * SKEW.transpose()
    assert counts(skew.__pari__(), 14)[::2] == [1, 3, 0, 3, 3, 0, 0, 6]
    classes, plain = (higherrank_jacobi_r_classes(gram)[0] for gram in (skew, A2))
    assert set(classes[1]) == {tuple(SKEW * vector(r)) for r in plain[1]}
    assert len(higherrank_jacobi_fe_indices(skew, 4, classes)) == 1 + 13 + 19 + 37
    ours, theirs = (higherrank_jacobi_forms(10, gram, 4) for gram in (skew, A2))
    assert [list(phi.values()) for phi in ours] == [list(phi.values()) for phi in theirs]


@pytest.mark.parametrize("seed", seeds(10))
def test_r_classes_against_a_search_in_a_box(seed):
    random = Random(seed)
    gram = random_gram(random, random.randint(1, 3))
    inverse, shortest = gram.inverse(), {}
    for r in itertools.product(*(range(-x, x + 1) for x in gram.diagonal())):
        dual = inverse * vector(r)
        key = frozenset(tuple(x - x.floor() for x in sign * dual) for sign in (1, -1))
        shortest.setdefault(key, []).append((dual * vector(r), r))
    expected = [
        (min(found)[0], sorted((r for norm, r in found if norm == min(found)[0]), reverse=True))
        for found in shortest.values()
    ]
    classes, signs = higherrank_jacobi_r_classes(gram)
    assert classes == [vectors for _, vectors in sorted(expected)]
    for vectors, row in zip(classes, signs):
        for r, sign in zip(vectors, row):
            assert vector(r) - sign * vector(vectors[0]) in gram.row_module()
