"""Restriction matrices: how many vectors of each kind have a given product with ``s``."""

from cysignals.signals cimport sig_check
from libc.stdint cimport int16_t, int32_t, int64_t, uint16_t
from libc.stdlib cimport abs

import numpy as np


def count_products(
    int32_t[:, :, ::1] counts, const int64_t[:, ::1] vectors, const int64_t[::1] cells,
    const int32_t[::1] weights, const int64_t[::1] selection, const uint16_t[:, ::1] directions,
    bint odd,
):
    """For each ``v`` in ``selection`` add ``weights[v]`` to ``counts[cells[v], s, |t|]``.

    Here ``t`` is the product of ``vectors[v]`` with column ``s`` of ``directions``. If ``odd``,
    the weight is multiplied by the sign of ``t``. All products are below 2^15 in size, so they are
    computed modulo 2^16, many to a machine word.
    """
    cdef Py_ssize_t number = directions.shape[1], width = counts.shape[2], k, v, i, s
    cdef uint16_t[::1] buffer = np.empty(number + 1, np.uint16)
    cdef uint16_t *products = &buffer[0]
    cdef const uint16_t *direction
    cdef int32_t *cell
    cdef int32_t t, weight
    cdef uint16_t x
    cdef bint overflow = width >= 2 ** 15
    with nogil:
        for k in range(selection.shape[0]):
            sig_check()
            v = selection[k]
            for s in range(number):
                products[s] = 0
            for i in range(vectors.shape[1]):
                x, direction = <uint16_t>vectors[v, i], &directions[i, 0]
                if x:
                    for s in range(number):
                        products[s] += <unsigned int>x * direction[s]
            cell, weight = &counts[cells[v], 0, 0], weights[v]
            for s in range(number):
                t = <int16_t>products[s]
                if abs(t) >= width:
                    overflow = True
                elif odd:
                    cell[s * width + abs(t)] += weight * ((t > 0) - (t < 0))
                else:
                    cell[s * width + abs(t)] += weight
    if overflow:
        raise OverflowError("a product with a restriction vector is out of range")
