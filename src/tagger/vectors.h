/* The inner loops over rows of weights. Rows are padded to a multiple of LANES floats.
 *
 * Where the loader can choose, each loop is built twice and the AVX2 one is used on processors
 * that have it. Both do the same arithmetic in the same order, so they give the same bits.
 * A row is passed as its first and last element so that a checked build checks both ends.
 */
#ifndef TAGGER_VECTORS_H
#define TAGGER_VECTORS_H

#include <stddef.h>

#define LANES 8

#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define DISPATCHED __attribute__((target_clones("avx2", "default"), unused))
#else
#define DISPATCHED
#endif

#if defined(__GNUC__)
#define prefetch(address) __builtin_prefetch(address)
#else
#define prefetch(address) ((void)0)
#endif

DISPATCHED static void add_row(float *__restrict sum, const float *__restrict first,
                               const float *last) {
    size_t blocks = (size_t)(last - first + 1) / LANES;
    for (size_t i = 0; i < blocks * LANES; i++)
        sum[i] += first[i];
}

DISPATCHED static float row_maximum(const float *first, const float *last) {
    float lanes[LANES];
    for (int lane = 0; lane < LANES; lane++)
        lanes[lane] = first[lane];
    for (first += LANES; first < last; first += LANES)
#pragma GCC unroll 1
        for (int lane = 0; lane < LANES; lane++)
            lanes[lane] = first[lane] > lanes[lane] ? first[lane] : lanes[lane];
    float best = lanes[0];
    for (int lane = 1; lane < LANES; lane++)
        best = lanes[lane] > best ? lanes[lane] : best;
    return best;
}

#endif
