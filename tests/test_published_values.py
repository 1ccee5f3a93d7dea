"""Figures from the literature, through the paper's functions."""

from sage_jacobi import (
    JacobiForms,
    VectorValuedModularForms,
    classical_jacobi_forms,
    higherrank_jacobi_forms,
    jacobi_dimension,
    positive_definite_quadratic_form,
    vector_valued_modular_forms,
    vector_valued_modular_forms_weakly_holomorphic_with_principal_part,
)

import pytest
from sage.arith.misc import divisors, fundamental_discriminant, kronecker, moebius, sigma
from sage.matrix.constructor import matrix
from sage.quadratic_forms.special_values import QuadraticBernoulliNumber
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

# Raum, Computing Genus 1 Jacobi Forms. A form is a list of components, from r = 0 on.
TABLE_1 = {
    "5/2": [[[1, -70, -120, -240, -550, -528], [-10, -48, -250, -240, -480, -480]]],
    "9/2": [[[1, 242, 2640, 11040, 30962, 65760], [2, 480, 4322, 13920, 39360, 73920]]],
    "13/2": [
        [
            [28, 0, -433680, -4736160, -21626280, -74216064],
            [-195, -58344, -933595, -6583560, -30703920, -96379920],
        ],
        [[0, 56, 240, -1440, 704, -960], [-1, -120, -9, 1320, 240, -5040]],
    ],
}
TABLE_2 = [
    [
        [5, 0, -120, -960, -840, -2270, -960, -2160],
        [-7, 60, -420, -660, -1147, -1080, -2647, -2220],
        [17, -240, -120, -763, -1320, -1560, -1440, -2563],
        [-43, -240, -643, -300, -1200, -1500, -2460, -1260],
        [-187, -367, -360, -1080, -840, -1320, -1920, -2400],
        [-60, -230, -540, -840, -120, -1560, -1140, -3360],
    ],
    [
        [0, 20, 40, -80, 0, -60, 120, -80],
        [-1, 30, -10, -30, 29, -40, -21, -110],
        [6, -20, 40, 16, -60, -80, 80, 16],
        [1, -20, 1, 50, 0, -50, -30, 70],
        [-16, -6, 20, -40, 80, 40, 40, 0],
        [-10, 10, -50, -20, 140, 20, 50, -80],
    ],
]


def span(table):
    return matrix(QQ, [[c for row in form for c in row] for form in table]).row_space()


def as_table(forms, components):
    return [[list(each.values()) for each in form.values()][:components] for form in forms]


@pytest.mark.parametrize("weight", TABLE_1)
def test_table_1(weight):
    assert span(as_table(vector_valued_modular_forms(weight, [[-2]], 6), 2)) == span(
        TABLE_1[weight]
    )


@pytest.mark.parametrize("weight", TABLE_1)
def test_table_1_by_algorithms_2_3_and_4_3(weight):
    lattice = positive_definite_quadratic_form([[-2]], algorithm="e8")
    forms = vector_valued_modular_forms(weight, lattice, 6, algorithm="restriction")
    assert span(as_table(forms, 2)) == span(TABLE_1[weight])


def test_table_2():
    assert span(as_table(vector_valued_modular_forms("5/2", [[-10]], 8), 6)) == span(TABLE_2)


def test_coefficient_of_section_8():
    assert vector_valued_modular_forms("5/2", [[-4]], 5)[0][0,][4] == -312


@pytest.mark.parametrize(
    ("weight", "values"),
    [  # Eichler and Zagier, index 1; OEIS A003781, A003782, A003784, A003785
        (4, [1, 56, 126, 576, 756, 1512, 2072]),
        (6, [1, -88, -330, -4224, -7524, -30600, -46552]),
        (10, [0, 1, -2, -16, 36, 99, -272]),
        (12, [0, 1, 10, -88, -132, 1275, 736]),
    ],
)
def test_index_one(weight, values):
    phi = classical_jacobi_forms(weight, 1, 4)[-1]
    found = [phi[(D + 1) // 4, D % 2] for D in (0, 3, 4, 7, 8, 11, 12)]
    assert span([[found]]) == span([[values]])


def test_weight_10_for_a2():  # from Raum's program
    first, second = higherrank_jacobi_forms(10, [[2, 1], [1, 2]], 4)
    assert list(first.values()) == [1, 0, -45, -59130, -12672, -1416960, -558045]
    assert [6 * c for c in second.values()] == [0, 6, -1, -90, 10, 540, -8]


def test_traces_of_singular_moduli():  # OEIS A027652
    g = vector_valued_modular_forms_weakly_holomorphic_with_principal_part(
        "3/2", 1, {1: {QQ(-1) / 4: -1}}, 3
    )
    found = [g[D % 2,][QQ(D) / 4] for D in (-1, 0, 3, 4, 7, 8)]
    assert found == [-1, 2, -248, 492, -4119, 7256]


def test_weights_one_and_two():  # Brandon Williams, notes on Jacobi forms
    assert next(m for m in range(1, 30) if jacobi_dimension(2, m)) == 25
    cusp = {m: JacobiForms(2, m).cuspidal_subspace().dimension() for m in range(1, 81)}
    once = dict.fromkeys([37, 43, 53, 57, 58, 61, 65, 74, 77, 79], 1)
    assert {m: size for m, size in cusp.items() if size} == once | {67: 2, 73: 2}
    assert not any(jacobi_dimension(1, m) for m in range(1, 40))


def test_far_coefficients_are_cohen_numbers():
    def cohen(number):  # H(2, number), from Cohen, Math. Ann. 217 (1975)
        D = fundamental_discriminant(number)
        f = ZZ(number // D).isqrt()
        total = sum(moebius(d) * kronecker(D, d) * d * sigma(f // d, 3) for d in divisors(f))
        return -QuadraticBernoulliNumber(2, D) / 2 * total

    [f] = VectorValuedModularForms("5/2", [[-2]]).basis()
    for number in (4000, 4 * 97, 4 * 2500 + 5):
        assert f[QQ(number) / 4, number % 2] == 120 * cohen(number)
