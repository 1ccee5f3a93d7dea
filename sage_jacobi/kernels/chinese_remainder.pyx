"""Integers from their residues modulo distinct odd primes below 2^30."""

from libc.stdint cimport int32_t, int64_t, uint32_t

from .interrupts cimport check_interrupt
from .modular cimport STRIP, combine_rows, make_modulus, modulus

import numpy as np

cdef extern from "Python.h":
    object _PyLong_FromByteArray(const unsigned char *, size_t, int little_endian, int is_signed)


def garner_matrix(primes):
    """Return the constants that ``mixed_radix_digits`` needs for these primes."""
    constants = np.zeros((len(primes), len(primes)), np.uint32)
    for i, prime in enumerate(primes):
        radices = [1]
        for earlier in primes[:i]:
            radices.append(radices[len(radices) - 1] * earlier % prime)
        inverse = pow(radices.pop(), -1, prime)
        constants[i, :i + 1] = [-radix * inverse % prime for radix in radices] + [inverse]
    return constants


def mixed_radix_digits(
    const uint32_t[:, ::1] residues, const uint32_t[::1] primes, const uint32_t[:, ::1] constants
):
    """Write the integer of least size with the residues in each column as d_0 + p_0 (d_1 + ...).

    The digits satisfy ``|d_i| < p_i / 2``. This is Garner's algorithm, applied to the integer plus
    ``(p_0 p_1 ... - 1) / 2``, whose residues and whose digits are both ``(p_i - 1) / 2``.
    """
    cdef Py_ssize_t count = residues.shape[0], width = residues.shape[1], start = 0, size, i, j
    result = np.empty((count, width), np.int32)
    cdef int32_t[:, ::1] digits = result
    cdef uint32_t[:, ::1] known = np.empty((count + 1, STRIP), np.uint32)
    cdef uint32_t *digit = &known[count, 0]
    cdef uint32_t shifted
    cdef modulus m
    with nogil:
        while start < width:
            check_interrupt()
            size = min(<Py_ssize_t>STRIP, width - start)
            for i in range(count):
                m = make_modulus(primes[i])
                for j in range(size):
                    shifted = residues[i, start + j] + m.p // 2
                    known[i, j] = shifted - m.p if shifted >= m.p else shifted
                    digit[j] = 0
                combine_rows(digit, size, &constants[i, 0], 1, &known[0, 0], STRIP, i + 1, m)
                for j in range(size):
                    known[i, j] = digit[j]
                    digits[i, start + j] = <int32_t>digit[j] - <int32_t>(m.p // 2)
            start += STRIP
    return result


def integers_from_digits(const int32_t[:, ::1] digits, const uint32_t[::1] primes):
    """Return the list of Python integers with these mixed radix digits."""
    cdef Py_ssize_t count = digits.shape[0], top, used, i, j, k
    cdef uint32_t[::1] limbs = np.empty(count + 1, np.uint32)
    cdef unsigned char[::1] octets = np.empty(4 * count + 4, np.uint8)
    cdef int64_t head, carry
    cdef list integers = []
    for j in range(digits.shape[1]):
        check_interrupt()
        top = count - 1
        while top > 0 and digits[top, j] == 0:
            top -= 1
        # Horner's rule. The value is head * 2^(32 used) plus the limbs, with |head| <= 2^31.
        head, used = digits[top, j], 0
        for i in range(top - 1, -1, -1):
            if head != <int32_t>head:
                limbs[used], head, used = <uint32_t>head, head >> 32, used + 1
            carry = digits[i, j]
            for k in range(used):
                carry += <int64_t>limbs[k] * primes[i]
                limbs[k], carry = <uint32_t>carry, carry >> 32
            head = head * primes[i] + carry
        if used == 0:
            integers.append(head)
            continue
        limbs[used], limbs[used + 1] = <uint32_t>head, <uint32_t>(head >> 32)
        for k in range(4 * used + 8):
            octets[k] = limbs[k >> 2] >> (8 * (k & 3))
        integers.append(_PyLong_FromByteArray(&octets[0], 4 * used + 8, True, True))
    return integers
