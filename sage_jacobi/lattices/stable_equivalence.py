"""Positive definite lattices with a given discriminant form (section 2 of the paper)."""

from dataclasses import dataclass
from random import Random

from cypari2.gen import Gen
from sage.arith.misc import three_squares
from sage.libs.pari import pari
from sage.structure.element import Matrix

from .isotropic import hyperbolic_plane, isotropic_modulo, short_negative_vector
from .reduction import in_basis, majorant, reduced_basis
from .summands import coordinate_basis, essential_coordinates

#: The simple roots of E8 in twice the usual coordinates, in which its vectors have even sums.
_E8_ROOTS = pari.matconcat(
    [pari([1, -1, -1, -1, -1, -1, -1, 1]).Col(), pari([2, 2, 0, 0, 0, 0, 0, 0]).Col()]
    + [2 * (pari.matid(8)[i + 1] - pari.matid(8)[i]) for i in range(6)]
)
E8 = in_basis(pari.matid(8), _E8_ROOTS) / 4


@dataclass(frozen=True)
class EquivalentLattice:
    """A lattice with an isomorphism from its discriminant group to that of the user's lattice.

    The class of ``r`` goes to that of ``images * r``; entries matter modulo the group's ``order``.
    The map preserves the quadratic form, or negates it if we started from the negated lattice.
    """

    gram: Gen
    images: Gen
    order: int

    @classmethod
    def of(cls, gram: Matrix, sign: int = 1) -> "EquivalentLattice":
        """Return the user's lattice itself, scaled by ``sign``."""
        entries = sign * gram.__pari__()
        return cls(entries, pari.matid(len(entries)), abs(int(entries.matdet())))

    @property
    def rank(self) -> int:
        return len(self.gram)

    def signature_pair(self) -> tuple[int, int]:
        positive, negative = self.gram.qfsign()
        return int(positive), int(negative)

    def plus(self, unimodular: Gen) -> "EquivalentLattice":
        """Return the orthogonal sum with a unimodular lattice."""
        gram = pari.matconcat(pari.matdiagonal([self.gram, unimodular]))
        padding = pari.matrix(int(self.images.matsize()[0]), len(unimodular))
        return EquivalentLattice(gram, pari.matconcat([self.images, padding]), self.order)

    def spanned_by(self, basis: Gen) -> "EquivalentLattice":
        """Return a lattice that differs by a unimodular summand, or at primes off the order."""
        gram = in_basis(self.gram, basis)
        images = self.images * self.gram * basis * gram**-1
        return EquivalentLattice(gram, images % self.order, self.order)

    def complement(self, plane: Gen) -> "EquivalentLattice":
        """Return the orthogonal complement of a unimodular sublattice."""
        return self.spanned_by((plane.mattranspose() * self.gram).matkerint())

    def reduced(self) -> "EquivalentLattice":
        """Return the same lattice in a basis with small products."""
        is_positive = self.signature_pair()[1] == 0
        return self.spanned_by(reduced_basis(self.gram if is_positive else majorant(self.gram)))

    def tamed(self) -> "EquivalentLattice":
        """Reduce only if the entries are so large that PARI could not factor their minors."""
        return self.reduced() if abs(self.gram).vecmax() > 1000 * self.order else self

    def neighbour(self, prime: int, random: Random) -> "EquivalentLattice":
        """Return a random Kneser neighbour at an odd prime that does not divide the order."""
        vector = isotropic_modulo(self.gram, prime, prime**2, random)
        if vector is None:
            return self
        products = (self.gram * vector).mattranspose().Mat()
        orthogonal = products.matkermod(prime).mathnfmodid(prime)
        generators = pari.matconcat([prime * orthogonal, vector])
        return self.spanned_by(generators.mathnfmodid(prime**2) / prime).reduced()


def _pair_in_e8(n: int) -> tuple[Gen, Gen]:
    """Return two vectors of norm ``2n`` in E8 with the product ``2n - 1`` (Lemma 2.2).

    They are ``w`` and its reflection in a root that has the product 1 with ``w``. In doubled
    coordinates the root is ``(2, 2, 0, ..., 0)``, and ``w`` is odd throughout and begins with 1, 1.
    """
    coordinates = [1, 1, 1, 1, 1, *three_squares(8 * n - 5)]  # 3 modulo 8: all three are odd
    if sum(coordinates) % 4:
        coordinates[-1] *= -1
    vector = _E8_ROOTS.matsolve(pari(coordinates).Col())
    return vector, vector - pari.matid(8)[1]


def algorithm_2_3(lattice: EquivalentLattice) -> EquivalentLattice:
    """Return a positive definite lattice; each negative direction costs six more dimensions.

    The paper takes the shortest negative vector of all, which no finite search can identify in an
    indefinite lattice. The algorithm is correct with every choice.
    """
    while lattice.signature_pair()[1]:
        lattice = lattice.tamed()
        v = short_negative_vector(lattice.gram)
        w1, w2 = _pair_in_e8(int(-lattice.gram.qfeval(v) / 2))
        plane = pari.matconcat([pari.concat(v, w1), pari.concat(v, w2)])
        lattice = lattice.plus(E8).complement(plane).reduced()
    return lattice


def of_small_rank(lattice: EquivalentLattice, least_rank: int = 0) -> EquivalentLattice:
    """Return a positive definite lattice of the smallest rank from ``least_rank`` on.

    Add copies of E8 or E8(-1) until the signature is the rank that we aim for, then split off
    hyperbolic planes. By Nikulin's Corollary 1.13.5 one splits off whenever the rank exceeds the
    number of generators of the group by three. If none does, aim eight higher.
    """
    if lattice.order == 1:
        return EquivalentLattice(pari.matid(0), pari.matid(0), 1)
    random = Random(0)
    lattice = lattice.spanned_by(
        coordinate_basis(lattice.rank, essential_coordinates(lattice.gram))
    )
    positive, negative = lattice.signature_pair()
    rank = max(least_rank, len(lattice.gram.matsnf(4)))
    rank += (positive - negative - rank) % 8
    while negative or positive != rank:
        lattice = lattice.tamed()
        may_split = positive and negative and (positive > rank or lattice.rank > rank + 8)
        plane = hyperbolic_plane(lattice.gram, random) if may_split else None
        if plane is not None:
            lattice = lattice.complement(plane)
        elif positive - negative == rank:
            rank += 8
        else:
            lattice = lattice.plus(E8 if positive - negative < rank else -E8)
        positive, negative = lattice.signature_pair()
    return lattice
