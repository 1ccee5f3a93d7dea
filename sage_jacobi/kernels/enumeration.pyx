"""Lattice points in an ellipsoid, after Fincke and Pohst."""

from libc.math cimport ceil, fabs, floor, sqrt
from libc.stdint cimport int64_t, uint64_t

from .interrupts cimport check_interrupt

import numpy as np

# Floating point only prunes the search, with a radius this much too large. For a reduced basis
# that exceeds the rounding errors by many orders of magnitude. Integers decide what is kept.
cdef double SLACK = 1 + 2.0 ** -16


cdef class Enumeration:
    """The vectors ``y = step * x + shift`` with integral ``x`` and ``gram[y] <= bound``.

    - ``gram`` -- a reduced Gram matrix of positive rank, modulo 2^64; since the norms that are
      tested are below 2^63, arithmetic modulo 2^64 gives them exactly
    - ``squares`` -- its completed squares: ``gram[y]`` is the sum over ``i`` of
      ``squares[i, i] * (y[i] + sum over j > i of squares[i, j] * y[j])^2``
    - ``up_to_sign`` -- keep one of ``y`` and ``-y``; the shift must be zero
    """

    cdef const uint64_t[:, ::1] gram
    cdef const double[:, ::1] squares
    cdef const int64_t[::1] shift
    cdef int64_t step, bound
    cdef bint up_to_sign
    cdef Py_ssize_t rank, depth
    # For each coordinate: its value, its last value, and what the later coordinates contribute.
    cdef int64_t[::1] point, last
    cdef double[::1] centre, room
    cdef uint64_t[::1] norm, cross

    def __init__(self, gram, squares, bound, step, shift, up_to_sign):
        if max(bound, step) >= 2 ** 61:
            raise OverflowError("the norms to enumerate do not fit a machine integer")
        self.gram, self.squares, self.bound = gram, squares, bound
        self.step, self.shift, self.up_to_sign = step, shift, up_to_sign
        self.rank = len(gram)
        self.point, self.last = np.zeros((2, self.rank), np.int64)
        self.centre, self.room = np.zeros((2, self.rank))
        self.norm, self.cross = np.zeros((2, self.rank), np.uint64)
        self.depth = self.rank - 1
        self.room[self.depth] = self.bound * SLACK
        self._enter(self.depth)

    cdef int _enter(self, Py_ssize_t i) except -1 nogil:
        """Find the range of coordinate ``i``, and stand just before its first value."""
        cdef double centre = 0, radius = sqrt(max(self.room[i], 0) / self.squares[i, i])
        cdef uint64_t cross = 0
        cdef int64_t first
        cdef Py_ssize_t j
        for j in range(i + 1, self.rank):
            centre -= self.squares[i, j] * self.point[j]
            cross += 2 * self.gram[i, j] * <uint64_t>self.point[j]
        if fabs(centre) + radius > 2.0 ** 52:
            with gil:
                raise OverflowError("the vectors to enumerate do not fit a machine integer")
        first = <int64_t>ceil((centre - radius - self.shift[i]) / self.step)
        if self.up_to_sign and self.norm[i] == 0:
            first = 0
        self.centre[i], self.cross[i] = centre, cross
        self.point[i] = self.step * (first - 1) + self.shift[i]
        self.last[i] = <int64_t>floor(centre + radius)
        return 0

    def fill(self, int64_t[:, ::1] vectors, int64_t[::1] norms):
        """Store the next vectors and their norms; return their number, short only at the end."""
        cdef Py_ssize_t count = 0, i, j
        cdef uint64_t y, norm
        cdef double distance
        with nogil:
            while self.depth < self.rank and count < norms.shape[0]:
                i = self.depth
                self.point[i] += self.step
                if self.point[i] > self.last[i]:
                    self.depth += 1
                    check_interrupt()
                    continue
                y = <uint64_t>self.point[i]
                norm = self.norm[i] + y * (self.cross[i] + self.gram[i, i] * y)
                if i > 0:
                    distance = self.point[i] - self.centre[i]
                    self.room[i - 1] = self.room[i] - self.squares[i, i] * distance * distance
                    self.norm[i - 1] = norm
                    self.depth -= 1
                    self._enter(i - 1)
                elif norm <= <uint64_t>self.bound:
                    for j in range(self.rank):
                        vectors[count, j] = self.point[j]
                    norms[count] = norm
                    count += 1
        return count
