"""Restriction matrices: how many vectors of each kind have a given product with ``s``."""

from libc.stdint cimport int16_t, int32_t, int64_t, uint16_t
from libc.stdlib cimport abs

from .interrupts cimport check_interrupt

import numpy as np

cdef extern from "products_with_directions.h" nogil:
    enum:
        GROUP

    void products_with_directions(
        int16_t *products, const int64_t *vector, Py_ssize_t rank, const uint16_t *directions,
        Py_ssize_t count,
    )


def count_products(
    int32_t[:, :, ::1] counts, const int64_t[:, ::1] vectors, const int64_t[::1] cells,
    const int32_t[::1] weights, const int64_t[::1] selection, directions, bint odd,
):
    """For each ``v`` in ``selection`` add ``weights[v]`` to ``counts[cells[v], s, |t|]``.

    Here ``t`` is the product of ``vectors[v]`` with column ``s`` of ``directions``, which is given
    modulo 2^16. If ``odd``, the weight is multiplied by the sign of ``t``.
    """
    cdef Py_ssize_t number = counts.shape[1], width = counts.shape[2], k, v, s
    if width >= 2 ** 15:
        raise OverflowError("the products with the restriction vectors are too large")
    array = np.zeros((len(directions), number + (GROUP - 1) - (number - 1) % GROUP), np.uint16)
    array[:, :number] = directions
    cdef const uint16_t[:, ::1] padded = array
    cdef int16_t[::1] products = np.empty(padded.shape[1], np.int16)
    cdef int32_t *cell
    cdef int32_t t, weight
    with nogil:
        for k in range(selection.shape[0]):
            check_interrupt()
            v = selection[k]
            products_with_directions(
                &products[0], &vectors[v, 0], vectors.shape[1], &padded[0, 0], padded.shape[1]
            )
            cell, weight = &counts[cells[v], 0, 0], weights[v]
            for s in range(number):
                t = products[s]
                if abs(t) >= width:
                    with gil:
                        raise ValueError("a product with a restriction vector is out of range")
                cell[abs(t)] += weight * ((t > 0) - (t < 0)) if odd else weight
                cell += width
