"""Laws that every space obeys, on random lattices of every signature."""

from random import Random

from sage_jacobi import (
    VectorValuedModularForms,
    WeilRepresentation,
    higherrank_jacobi_forms,
    settings,
    vector_valued_modular_forms,
    vector_valued_modular_forms_weakly_holomorphic,
)
from sage_jacobi.lattices.stable_equivalence import E8

import pytest
from random_lattices import (
    random_basis_change,
    random_gram,
    random_signature,
    random_weight,
    seeds,
)
from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ
from transformation_law import s_law_error

SIGNATURES = [(p, n) for p in range(5) for n in range(5) if 0 < p + n <= 4] + [(5, 1), (2, 5)]


def random_space(seed, max_rank=4, max_order=30):
    random = Random(seed)
    gram = random_gram(random, *random_signature(random, max_rank), max_order)
    return random, gram, random_weight(random, gram)


@pytest.mark.parametrize("signature", SIGNATURES, ids=str)
@pytest.mark.parametrize("seed", seeds(2))
def test_transformation_law(signature, seed):
    random = Random(f"{signature} {seed}")
    gram = random_gram(random, *signature, max_order=120)
    weight = random_weight(random, gram, -3, 20)
    forms = []
    for k in (weight, weight + 1):
        space = vector_valued_modular_forms_weakly_holomorphic(k, gram, 1 + seed % 2, 25)
        assert all(s_law_error(form, k, gram) < 1e-9 for form in space[:3] + space[-6:])
        forms += space
    assert forms


def test_the_law_notices_one_wrong_coefficient():
    gram = matrix([[-10]])
    form = vector_valued_modular_forms("5/2", gram, 20)[0]
    form[0,][2] += 1
    assert s_law_error(form, 2.5, gram) > 1e-7


@pytest.mark.parametrize("seed", seeds(14))
def test_the_algorithms_agree_on_vector_valued_forms(seed):
    _, gram, weight = random_space(seed, max_order=9)
    expected = vector_valued_modular_forms(weight, gram, 3)
    assert vector_valued_modular_forms(weight, gram, 3, "restriction") == expected


@pytest.mark.parametrize("seed", seeds(14))
def test_the_algorithms_agree_on_jacobi_forms(seed):
    random = Random(seed)
    gram, weight = random_gram(random, random.randint(1, 4), max_order=24), random.randint(1, 14)
    expected = higherrank_jacobi_forms(weight, gram, 4)
    assert higherrank_jacobi_forms(weight, gram, 4, "restriction") == expected


def span(forms, relabel, labels):
    rows = [[c for r in labels for c in form[relabel(r)].values()] for form in forms]
    return matrix(QQ, rows).row_space()


@pytest.mark.parametrize("seed", seeds(20))
def test_a_change_of_basis_or_a_unimodular_summand_only_relabels(seed):
    random, gram, weight = random_space(seed)
    summand = random.choice([matrix(0, 0), matrix([[0, 1], [1, 0]]), E8.sage(), -E8.sage()])
    larger = block_diagonal_matrix(gram, summand)
    change = random_basis_change(random, larger.nrows(), 25)
    other = change * larger * change.transpose()

    def relabel(r):
        return WeilRepresentation(other).label(change * vector([*r] + [0] * summand.nrows()))

    labels = WeilRepresentation(gram).labels()
    ours, theirs = (vector_valued_modular_forms(weight, each, 3) for each in (gram, other))
    assert span(ours, tuple, labels) == span(theirs, relabel, labels)


@pytest.mark.parametrize("seed", seeds(12))
def test_a_higher_precision_extends_a_lower_one(seed):
    _, gram, weight = random_space(seed, max_order=12)
    spaces = {B: vector_valued_modular_forms(weight, gram, B) for B in (0, 1, QQ(5) / 2, 50, 210)}
    for B, forms in spaces.items():
        assert len(forms) == VectorValuedModularForms(weight, gram).dimension()
        for form, longer in zip(forms, spaces[210]):
            assert form == {r: {m: c for m, c in f.items() if m < B} for r, f in longer.items()}


@pytest.mark.parametrize("seed", seeds(12))
def test_the_basis_is_in_reduced_echelon_form(seed):
    _, gram, weight = random_space(seed)
    forms = vector_valued_modular_forms_weakly_holomorphic(weight + 12, gram, seed % 3, 4)
    places = sorted((m, r) for form in forms[:1] for r, terms in form.items() for m in terms)
    rows = matrix(QQ, [[form[r][m] for m, r in places] for form in forms])
    assert rows == rows.echelon_form() and rows.rank() == len(forms)


def test_threads_do_not_change_the_result(monkeypatch):
    monkeypatch.setattr("sage_jacobi.runtime.threads.WORTH_A_THREAD", 0)
    results = []
    for threads, gram in (
        (1, [[-46]]),
        (3, [[-46, 0, 0], [0, 0, 1], [0, 1, 0]]),
    ):  # no shared cache
        monkeypatch.setattr(settings, "threads", threads)
        results.append([list(f.values()) for f in vector_valued_modular_forms("29/2", gram, 120)])
    assert results[0] == results[1] != []
