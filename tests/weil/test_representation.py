import cmath
from random import Random

from sage_jacobi import WeilRepresentation, vector_valued_modular_forms

import numpy as np
import pytest
from random_lattices import random_basis_change, random_gram, random_signature, seeds
from sage.matrix.constructor import matrix


def numerical(entries):
    return np.array([[complex(x.complex_embedding()) for x in row] for row in entries])


@pytest.mark.parametrize("seed", seeds(8))
def test_relations_of_the_metaplectic_group(seed):
    random = Random(seed)
    rho = WeilRepresentation(random_gram(random, *random_signature(random), max_order=8))
    S, T = rho.S(), rho.T()
    assert (S * T) ** 3 == S**2 and S**4 == (-1) ** rho.signature() == rho([[1, 0], [0, 1]], -1)
    assert T ** rho.level() == 1 == S * S.conjugate().transpose()
    assert rho.dual().S() == S.conjugate()


@pytest.mark.parametrize("gram", [[[-6]], [[4]], [[2, 1], [1, 4]]])
def test_forms_transform_under_every_matrix(gram):
    random, weight = Random(0), 10 + len(gram) / 2
    [f, *_] = vector_valued_modular_forms(weight, gram, 400)
    rho = WeilRepresentation(gram).dual()

    def value(tau):
        terms = [np.array(list(each.items()), float) for each in f.values()]
        return np.array([each[:, 1] @ np.exp(2j * np.pi * tau * each[:, 0]) for each in terms])

    matrices = [matrix([[-1, 3], [0, -1]]), matrix([[0, 1], [-1, 0]]), matrix([[0, -1], [1, 2]])]
    matrices += [random_basis_change(random, 2, 3) for _ in range(40)]
    for gamma in (each for each in matrices if abs(each[1, 0]) <= 5):
        a, b, c, d = map(int, gamma.list())
        tau = (-d + 0.2 + 1j * (1 if c > 0 else -1)) / c if c else 0.3 + 1j
        root = cmath.sqrt(complex(c * tau + d) if c else complex(d))
        right = root ** int(2 * weight) * numerical(rho(gamma)) @ value(tau)
        assert abs(value((a * tau + b) / (c * tau + d)) - right).max() < 1e-7 * abs(right).max()


def test_only_matrices_of_determinant_one():
    with pytest.raises(ValueError, match="determinant 1"):
        WeilRepresentation(1)([[1, 0], [0, 2]])
