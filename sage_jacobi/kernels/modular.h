/* Arithmetic on rows of residues modulo an odd prime p < 2^30. Every loop runs along a row. */
#ifndef SAGE_JACOBI_MODULAR_H
#define SAGE_JACOBI_MODULAR_H

#include "vectorised.h"

#define STRIP 128 /* entries that combine_rows accumulates at once */
#define LANES 16  /* series that a transform handles at once */

typedef struct {
    uint32_t p;
    uint32_t minus_inverse; /* -1/p modulo 2^32 */
    uint32_t two_32;        /* 2^32 modulo p */
    uint32_t two_64;        /* 2^64 modulo p */
} modulus;

static inline modulus make_modulus(uint32_t p)
{
    uint32_t inverse = p; /* right modulo 8; each Newton step doubles the precision */
    for (int step = 0; step < 4; step++)
        inverse *= 2 - p * inverse;
    uint64_t two_32 = ((uint64_t)1 << 32) % p;
    modulus m = {p, -inverse, (uint32_t)two_32, (uint32_t)(two_32 * two_32 % p)};
    return m;
}

/* x < 2p, brought below p. */
static inline uint32_t normalise(uint32_t x, modulus m)
{
    uint32_t y = x - m.p;
    return y < x ? y : x;
}

/* Congruent to x and at most 2^32 p, which leaves room to add eight products. */
static inline uint64_t fold(uint64_t x, modulus m)
{
    return (uint64_t)(uint32_t)(x >> 32) * m.two_32 + (uint32_t)x;
}

/* Montgomery reduction: congruent to x / 2^32, and below 2p for x <= 2^32 p. */
static inline uint32_t divide_by_two_32(uint64_t x, modulus m)
{
    return (x + (uint64_t)((uint32_t)x * m.minus_inverse) * m.p) >> 32;
}

/* x y / 2^32 modulo p, for any x and y < p. */
static inline uint32_t montgomery_product(uint32_t x, uint32_t y, modulus m)
{
    return normalise(divide_by_two_32((uint64_t)x * y, m), m);
}

static inline uint32_t reduce(uint64_t x, modulus m)
{
    return montgomery_product(divide_by_two_32(fold(x, m), m), m.two_64, m);
}

static inline uint32_t power(uint64_t x, uint32_t exponent, modulus m)
{
    uint64_t result = 1;
    for (; exponent; exponent /= 2, x = reduce(x * x, m))
        if (exponent % 2)
            result = reduce(result * x, m);
    return result;
}

/* target += sum over i < count of factors[i * step] * (the row at rows + i * stride).
 * Factors and rows are below 2^30; they need not be reduced. */
VECTORISED void combine_rows(uint32_t *target, ptrdiff_t width, const uint32_t *factors,
                             ptrdiff_t step, const uint32_t *rows, ptrdiff_t stride,
                             ptrdiff_t count, modulus m)
{
    uint64_t sum[STRIP];
    for (ptrdiff_t start = 0; start < width; start += STRIP) {
        ptrdiff_t size = width - start < STRIP ? width - start : STRIP, i = 0;
        for (ptrdiff_t j = 0; j < size; j++)
            sum[j] = target[start + j];
        for (; i + 8 <= count; i += 8) {
            const uint32_t *row = rows + i * stride + start;
            uint32_t factor[8];
            for (int k = 0; k < 8; k++)
                factor[k] = factors[(i + k) * step];
            for (ptrdiff_t j = 0; j < size; j++) {
                uint64_t x = sum[j];
                for (int k = 0; k < 8; k++)
                    x += (uint64_t)factor[k] * row[k * stride + j];
                sum[j] = fold(x, m);
            }
        }
        for (; i < count; i++)
            for (ptrdiff_t j = 0; j < size; j++)
                sum[j] += (uint64_t)factors[i * step] * rows[i * stride + start + j];
        for (ptrdiff_t j = 0; j < size; j++)
            target[start + j] = reduce(sum[j], m);
    }
}

/* The Fourier transform of LANES interleaved series, in bit-reversed order.
 * roots[h + i] is 2^32 times the i-th power of a primitive 2h-th root of unity. */
VECTORISED void transform(uint32_t *data, ptrdiff_t size, const uint32_t *roots, modulus m)
{
    for (ptrdiff_t half = size / 2; half > 0; half /= 2)
        for (ptrdiff_t start = 0; start < size; start += 2 * half)
            for (ptrdiff_t i = 0; i < half; i++) {
                uint32_t *restrict x = data + (start + i) * LANES, *restrict y = x + half * LANES;
                uint32_t root = roots[half + i];
#pragma GCC ivdep
                for (int j = 0; j < LANES; j++) {
                    uint32_t a = x[j], b = y[j];
                    x[j] = normalise(a + b, m);
                    y[j] = montgomery_product(a + m.p - b, root, m);
                }
            }
}

/* The transpose of transform. After it, row -n holds size times the n-th coefficient. */
VECTORISED void transform_back(uint32_t *data, ptrdiff_t size, const uint32_t *roots, modulus m)
{
    for (ptrdiff_t half = 1; half < size; half *= 2)
        for (ptrdiff_t start = 0; start < size; start += 2 * half)
            for (ptrdiff_t i = 0; i < half; i++) {
                uint32_t *restrict x = data + (start + i) * LANES, *restrict y = x + half * LANES;
                uint32_t root = roots[half + i];
#pragma GCC ivdep
                for (int j = 0; j < LANES; j++) {
                    uint32_t a = x[j], b = montgomery_product(y[j], root, m);
                    x[j] = normalise(a + b, m);
                    y[j] = normalise(a + m.p - b, m);
                }
            }
}

/* Row i of target becomes row i of data times factors[i * LANES] / 2^32. */
VECTORISED void scale_rows(uint32_t *restrict target, const uint32_t *restrict data,
                           ptrdiff_t size, const uint32_t *restrict factors, modulus m)
{
    for (ptrdiff_t i = 0; i < size * LANES; i += LANES)
        for (int j = 0; j < LANES; j++)
            target[i + j] = montgomery_product(data[i + j], factors[i], m);
}

#endif
