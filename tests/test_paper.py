"""The paper's functions: their conventions, and their errors."""

from random import Random

import sage_jacobi
from sage_jacobi import (
    JacobiForms,
    classical_jacobi_forms,
    higherrank_jacobi_fe_indices,
    higherrank_jacobi_forms,
    higherrank_jacobi_r_classes,
    higherrank_jacobi_reduce_fe_index,
    jacobi_dimension,
    positive_definite_quadratic_form,
    theta_decomposition,
    vector_valued_modular_forms,
    vector_valued_modular_forms_weakly_holomorphic,
)

import pytest
from random_lattices import random_gram, seeds
from sage.rings.infinity import infinity
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from transformation_law import s_law_error

A2 = [[2, 1], [1, 2]]


def test_the_papers_import_gives_the_public_names():
    names = {}
    exec("from sage.modular.jacobi.all import *", names)
    assert set(names) - {"__builtins__"} == set(sage_jacobi.__all__)


@pytest.mark.parametrize("seed", seeds(8))
def test_theta_decompositions_are_modular_in_both_parities(seed):
    random = Random(seed)
    gram, weight = random_gram(random, random.randint(1, 3)), 14 + seed % 2
    classes, _ = higherrank_jacobi_r_classes(gram)
    forms = higherrank_jacobi_forms(weight, gram, 20)
    assert len(forms) == jacobi_dimension(weight, gram)
    for phi, element in zip(forms, JacobiForms(weight, gram).basis()):
        h = theta_decomposition(phi, gram, classes)
        assert s_law_error(h, weight - gram.nrows() / 2, gram) < 1e-9
        assert h == theta_decomposition(dict(phi), gram, classes, weight=weight)
        assert element.theta_decomposition().jacobi_form() == element


@pytest.mark.parametrize("seed", seeds(6))
def test_reduced_indices_give_every_coefficient(seed):
    random = Random(seed)
    gram, weight = random_gram(random, random.randint(1, 3)), 15 + seed % 2
    classes, _ = higherrank_jacobi_r_classes(gram)
    space = JacobiForms(weight, gram)
    phi, element = higherrank_jacobi_forms(weight, gram, 3)[-1], space.basis()[-1]
    assert list(phi) == higherrank_jacobi_fe_indices(gram, 3, classes, reduced=True)
    for index in higherrank_jacobi_fe_indices(gram, 3, classes):
        reduced, sign = higherrank_jacobi_reduce_fe_index(index, gram, classes, None, None)
        assert sign**weight * phi[reduced] == element[index]


def test_a_plain_dictionary_needs_its_weight():
    [phi], (classes, _) = higherrank_jacobi_forms(9, A2, 3), higherrank_jacobi_r_classes(A2)
    with pytest.raises(ValueError, match="weight="):
        theta_decomposition(dict(phi), A2, classes)
    with pytest.raises(ValueError, match="has weight 9"):
        theta_decomposition(phi, A2, classes, weight=10)
    with pytest.raises(ValueError, match="r_classes"):
        theta_decomposition(phi, A2, classes[:1])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: higherrank_jacobi_forms(4, [[3]], 2), "even"),
        (lambda: higherrank_jacobi_forms(4, [[2, 2], [2, 2]], 2), "singular"),
        (lambda: higherrank_jacobi_forms(4, [[2, 1], [0, 2]], 2), "symmetric"),
        (lambda: higherrank_jacobi_forms(4, [[0, 1], [1, 0]], 2), "indefinite"),
        (lambda: higherrank_jacobi_forms(4, A2, -1), "precision"),
        (lambda: higherrank_jacobi_forms(4, A2, infinity), "precision"),
        (lambda: classical_jacobi_forms(4, 0, 2), "index"),
        (lambda: vector_valued_modular_forms(QQ(1) / 3, A2, 2), "half-integral"),
        (lambda: vector_valued_modular_forms_weakly_holomorphic(1, A2, -1, 2), "pole order"),
        # An option is never ignored, not even for the zero space.
        (lambda: vector_valued_modular_forms("1/2", A2, 2, algorithm="fast"), "algorithm"),
        (lambda: higherrank_jacobi_forms(4, A2, 2, algorithm="e8"), "algorithm"),
        (lambda: positive_definite_quadratic_form(A2, algorithm="restriction"), "algorithm"),
    ],
)
def test_errors_name_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize("algorithm", [None, "restriction"])
def test_a_weight_of_the_wrong_parity_gives_the_zero_space(algorithm):
    assert vector_valued_modular_forms("15/2", A2, 3, algorithm) == []
    assert vector_valued_modular_forms(7, [[-6]], 3, algorithm) == []
    assert higherrank_jacobi_forms("21/2", A2, 3, algorithm) == []
    assert higherrank_jacobi_forms(-4, A2, 3, algorithm) == []
    assert jacobi_dimension("21/2", 5) == 0


def test_keys_and_coefficients_are_exact():
    [f] = vector_valued_modular_forms(8, A2, 2)
    assert list(f) == [(0, 0), (0, 1), (0, 2)]
    assert {type(x) for terms in f.values() for item in terms.items() for x in item} == {Rational}


def test_changing_a_result_changes_no_later_one():
    calls = [
        lambda: vector_valued_modular_forms(9, A2, 3)[0][0, 0],
        lambda: higherrank_jacobi_forms(10, A2, 3)[0],
        lambda: higherrank_jacobi_r_classes(A2)[0][1],
        lambda: JacobiForms(10, A2).basis(),
    ]
    for call in calls:
        expected = call().copy()
        call().clear()
        assert call() == expected and len(expected) > 0
    form = positive_definite_quadratic_form(A2)
    form[0, 0] = 5
    assert positive_definite_quadratic_form(A2)[0, 0] == 1


def test_components_share_no_dictionary():
    f = vector_valued_modular_forms(9, A2, 3)[0]
    f[0, 1].clear()
    assert len(f[0, 2]) == 3
