/* The products of one vector with many, modulo 2^16, so that many fit in a machine word. */
#include "vectorised.h"

#define GROUP 32 /* the number of directions is padded to a multiple of this */

VECTORISED void products_with_directions(int16_t *restrict products, const int64_t *vector,
                                         ptrdiff_t rank, const uint16_t *restrict directions,
                                         ptrdiff_t count)
{
    for (ptrdiff_t start = 0; start < count; start += GROUP) {
        uint16_t sums[GROUP] = {0};
        for (ptrdiff_t i = 0; i < rank; i++) {
            unsigned entry = (uint16_t)vector[i];
#pragma GCC unroll 1
            for (int s = 0; s < GROUP; s++)
                sums[s] += entry * directions[i * count + start + s];
        }
        for (int s = 0; s < GROUP; s++)
            products[start + s] = (int16_t)sums[s];
    }
}
