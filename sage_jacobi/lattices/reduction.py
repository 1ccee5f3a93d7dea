"""LLL reduction of Gram matrices.

Lattice arithmetic uses PARI matrices, whose columns are basis vectors: at these sizes a Sage matrix
costs more to create than to compute with.
"""

import numpy as np
from cypari2.gen import Gen
from fpylll import FPLLL, GSO, LLL, IntegerMatrix
from numpy.typing import NDArray
from sage.libs.pari import pari


def columns(matrix: Gen) -> list[list[int]]:
    """Return the columns of a PARI matrix of integers."""
    return [[int(entry) for entry in column] for column in matrix]


def column_array(matrix: Gen, dtype: type = np.int64) -> NDArray:
    """Return the transpose of a PARI matrix of integers as an array."""
    height, width = matrix.matsize()
    return np.array(columns(matrix), dtype).reshape(int(width), int(height))


def in_basis(gram: Gen, basis: Gen) -> Gen:
    """Return the Gram matrix of the columns of ``basis``."""
    return basis.mattranspose() * gram * basis


def reduced_basis(gram: Gen) -> Gen:
    """Return an LLL-reduced basis for a positive definite, integral Gram matrix."""
    rank = len(gram)
    if rank <= 1:
        return pari.matid(rank)
    transform = IntegerMatrix.identity(rank)
    # The L^2 algorithm is proved for 1.6 bits per dimension; dpe has 53, and never overflows.
    float_type = "dpe" if rank <= 30 else "mpfr"
    entries = IntegerMatrix.from_matrix(columns(gram))
    with FPLLL.precision(2 * rank + 53):
        orthogonalisation = GSO.Mat(entries, U=transform, gram=True, float_type=float_type)
        orthogonalisation.update_gso()
        LLL.Reduction(orthogonalisation)()
    return pari.matrix(rank, rank, [transform[j, i] for i in range(rank) for j in range(rank)])


def orthogonal_basis(gram: Gen) -> Gen:
    """Return an orthogonal basis over the rationals, for a nondegenerate form of any signature."""
    rank = len(gram)
    rest, basis = pari.matid(rank), []
    for _ in range(rank):
        nonzero = [i for i in range(rank) if gram[i, i]]
        pair = nonzero[:1] or next([i, j] for i in range(rank) for j in range(i) if gram[i, j])
        chosen = pari([int(i in pair) for i in range(rank)]).Col()
        products = gram * chosen
        shares = products.mattranspose() / gram.qfeval(chosen)
        basis.append(rest * chosen)
        rest, gram = rest - basis[-1] * shares, gram - products * shares
    return pari.matconcat(basis)


def majorant(gram: Gen) -> Gen:
    """Return a multiple of the form that is ``|gram|`` on an orthogonal basis."""
    basis = orthogonal_basis(gram)
    bound = in_basis(abs(in_basis(gram, basis)), basis**-1)
    return bound / bound.content()


def orthogonal_norms(gram: Gen) -> list[float]:
    """Return the norms of the Gram-Schmidt vectors of a positive definite Gram matrix."""
    squares = gram.qfgaussred()
    return [float(squares[i, i]) for i in range(len(gram))]
