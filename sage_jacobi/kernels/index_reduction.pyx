"""The class of a vector modulo a lattice of finite index."""

from libc.stdint cimport int64_t

from .interrupts cimport check_interrupt

import numpy as np


def class_indices(
    const int64_t[:, ::1] vectors, const int64_t[:, ::1] images, const int64_t[:, ::1] hermite
):
    """Return the position of each row of ``vectors * images`` in the box of ``hermite``.

    ``hermite`` is in Hermite normal form, its box is listed in lexicographic order, and the rows
    of ``images`` lie in the box.
    """
    cdef Py_ssize_t rank = images.shape[0], size = hermite.shape[0], v, i, j
    cdef int64_t order = 1, x, quotient, index
    for i in range(size):
        order *= hermite[i, i]
    if (rank + size) * <double>order * order >= 2.0 ** 62:
        raise OverflowError("the discriminant group is too large for machine integers")
    if vectors.shape[1] != rank or images.shape[1] != size:
        raise ValueError("the shapes do not match")
    result = np.empty(vectors.shape[0], np.int64)
    cdef int64_t[::1] indices = result, previous = np.zeros(rank, np.int64)
    cdef int64_t[::1] image = np.zeros(size, np.int64), label = np.empty(size, np.int64)
    with nogil:
        for v in range(vectors.shape[0]):
            check_interrupt()
            for i in range(rank):  # neighbours in an enumeration differ in few coordinates
                x = vectors[v, i]
                if not -order < x < order:
                    x %= order
                if x != previous[i]:
                    for j in range(size):
                        image[j] += (x - previous[i]) * images[i, j]
                    previous[i] = x
            for j in range(size):
                label[j] = image[j]
            index = 0
            for i in range(size):
                x = label[i] % order
                if x < 0:
                    x += order
                quotient = x // hermite[i, i]
                index = index * hermite[i, i] + x - quotient * hermite[i, i]
                for j in range(i + 1, size):
                    label[j] -= quotient * hermite[i, j]
            indices[v] = index
    return result
