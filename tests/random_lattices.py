"""Seeded random input for property tests. EFFORT=10 in the environment runs ten times as many."""

import os

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ


def seeds(count):
    return range(count * int(os.environ.get("EFFORT", 1)))


def signature_pair(gram):
    return tuple(map(int, gram.__pari__().qfsign()))


def random_gram(random, positive, negative=0, max_order=30):
    """Return an even Gram matrix of this signature with a determinant of at most ``max_order``."""
    rank = positive + negative
    while True:
        gram = matrix(ZZ, rank, rank)
        for i in range(rank):
            gram[i, i] = 2 * random.randint(1, max(6 // rank, 2, max_order // 2 * (rank == 1)))
            gram[i, i] *= 1 if i < positive else -1
            for j in range(i):
                gram[i, j] = gram[j, i] = random.randint(-1, 1) * random.randint(1, 2)
        if 0 < abs(gram.det()) <= max_order and signature_pair(gram) == (positive, negative):
            return gram


def random_signature(random, max_rank=4):
    rank = random.randint(1, max_rank)
    positive = random.randint(0, rank)
    return positive, rank - positive


def random_weight(random, gram, low=0, high=14):
    """Return a weight of the right parity for vector valued forms."""
    return random.randint(low, high) + QQ(gram.nrows() % 2) / 2


def random_basis_change(random, rank, steps=12):
    change = matrix.identity(ZZ, rank) * random.choice((1, -1))
    for _ in range(steps if rank > 1 else 0):
        change.add_multiple_of_row(*random.sample(range(rank), 2), random.randint(-3, 3))
    return change
