"""The recurrence for the coefficients of a fundamental matrix, modulo a prime below 2^30."""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from .interrupts cimport check_interrupt
from .modular cimport combine_rows, make_modulus, modulus, reduce

import numpy as np

from .products import SCHOOLBOOK_ROWS, add_series_products


cdef class Recurrence:
    """The matrices ``Y_n`` with ``Y_0 = I``, a given ``Y_1``, and for ``n >= 2``, entry by entry,

        (a_j + level n) [A Y]_n = [P Y]_n + a_i [C Y]_n + X [D Y]_n,

    where ``[A Y]_n`` is the coefficient of ``q^n`` in a product of series.

    - ``series`` -- A and C, which begin with 1, and P and D, which begin with 0, as A, P, C, D
    - ``coupling`` -- the transpose of X
    - ``exponents`` -- the integers a_i, which differ by less than ``2 * level``

    Columns of ``Y`` do not interact, so any of them can be computed alone.
    """

    cdef modulus m
    cdef int64_t level
    cdef const uint32_t[:, ::1] series, coupling
    cdef const int64_t[::1] exponents
    cdef uint32_t[::1] inverses, reduced_exponents

    def __init__(self, series, coupling, exponents, int64_t level, uint32_t prime):
        cdef int64_t largest = level * (series.shape[1] + 1), i
        if largest >= prime or exponents.max() - exponents.min() >= 2 * level:
            raise ValueError("the recurrence would divide by zero")
        self.m = make_modulus(prime)
        self.series, self.coupling, self.exponents, self.level = series, coupling, exponents, level
        self.reduced_exponents = (exponents % prime).astype(np.uint32)
        self.inverses = np.ones(largest, np.uint32)
        for i in range(2, largest):
            self.inverses[i] = reduce((prime - prime // i) * self.inverses[prime % i], self.m)

    def solve(self, const int64_t[::1] columns, first):
        """Return ``Y_n[i, columns[c]]`` at ``[n, c, i]``, given ``Y_1`` as ``first[c, i]``."""
        length, width = self.series.shape[1], first.size
        table = np.zeros((length, *first.shape), np.uint32)
        table[0, range(columns.shape[0]), columns] = 1
        table[1] = first
        sums = np.zeros((4, length, width), np.uint32)
        size = SCHOOLBOOK_ROWS
        if length > size:  # halving a power of two wastes no room in the transforms
            size = 1 << (length - 1).bit_length()
        self._relax(table.reshape(length, width), sums, columns, 0, size)
        return table

    def _relax(self, table, sums, columns, Py_ssize_t start, Py_ssize_t size):
        """Fill in ``size`` rows from ``start`` on; ``sums`` holds the share of all earlier rows."""
        cdef Py_ssize_t stop = min(start + size, len(table)), middle = start + size // 2
        if size <= SCHOOLBOOK_ROWS:
            return self._advance(table, sums, columns, start, stop)
        self._relax(table, sums, columns, start, size // 2)
        if middle < stop:
            add_series_products(
                sums[:, middle:stop], self.series, table[start:middle], size // 2, self.m.p
            )
            self._relax(table, sums, columns, middle, size // 2)

    cdef _advance(
        self, uint32_t[:, ::1] table, uint32_t[:, :, ::1] sums, const int64_t[::1] columns,
        Py_ssize_t start, Py_ssize_t stop,
    ):
        cdef Py_ssize_t size = self.exponents.shape[0], width = table.shape[1], n, k, c, i, at
        cdef modulus m = self.m
        cdef int64_t exponent
        cdef uint64_t minus_exponent, total
        with nogil:
            for n in range(max(start, 2), stop):
                for k in range(4):
                    combine_rows(&sums[k, n, 0], width, &self.series[k, n - start], -1,
                                 &table[start, 0], width, n - start, m)
                for c in range(columns.shape[0]):
                    check_interrupt()
                    combine_rows(&sums[1, n, c * size], size, &sums[3, n, c * size], 1,
                                 &self.coupling[0, 0], size, size, m)
                    exponent = self.exponents[columns[c]] + self.level * n
                    minus_exponent = m.p - exponent % <int64_t>m.p
                    for i in range(size):
                        at = c * size + i
                        total = minus_exponent * sums[0, n, at] + sums[1, n, at]
                        total += <uint64_t>self.reduced_exponents[i] * sums[2, n, at]
                        total = reduce(total, m)
                        total *= self.inverses[exponent - self.exponents[i]]
                        table[n, at] = reduce(total, m)
