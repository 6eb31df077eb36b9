/* The inner loops of the LDLᵀ. A *tile* is a part of a matrix product that fits the registers. */
#pragma once
#include "processor.h"

inline double dot(const double* a, const double* b, int count) {
    double even = 0, odd = 0;
    for (int k = 0; k + 1 < count; k += 2) even += a[k] * b[k], odd += a[k + 1] * b[k + 1];
    return even + odd + (count % 2 ? a[count - 1] * b[count - 1] : 0);
}

inline double dot_at(const double* a, const int* places, const double* b, int count) {
    double total = 0;
    for (int k = 0; k < count; k++) total += a[places[k]] * b[k];
    return total;
}

inline void subtract(double* __restrict target, double factor, const double* source, int count) {
    for (int k = 0; k < count; k++) target[k] -= factor * source[k];
}

/* The places rise, and so are neighbours if the last is no further from the first than that. */
inline void subtract_at(
    double* target, const int* places, double factor, const double* source, int count
) {
    if (count > 3 && places[count - 1] - places[0] == count - 1) {
        return subtract(target + places[0], factor, source, count);
    }
    for (int k = 0; k < count; k++) target[places[k]] -= factor * source[k];
}

const int TILE_ROWS = 6, TILE_COLUMNS = 8;

typedef double TileRow[TILE_COLUMNS];
typedef TileRow Tile[TILE_ROWS];

#if defined(CHOSEN_AT_RUN_TIME)
__attribute__((target("avx2,fma"))) inline void multiply_in_fours(
    Tile& tile, const double* const* a, const TileRow* b, int depth
) {
    __m256d left[TILE_ROWS] = {}, right[TILE_ROWS] = {};
    for (int k = 0; k < depth; k++) {
        const __m256d first = _mm256_loadu_pd(b[k]), second = _mm256_loadu_pd(b[k] + 4);
        _Pragma("GCC unroll 6") for (int i = 0; i < TILE_ROWS; i++) {
            const __m256d factor = _mm256_set1_pd(a[i][k]);
            left[i] = _mm256_fmadd_pd(factor, first, left[i]);
            right[i] = _mm256_fmadd_pd(factor, second, right[i]);
        }
    }
    _Pragma("GCC unroll 6") for (int i = 0; i < TILE_ROWS; i++) {
        _mm256_storeu_pd(tile[i], left[i]);
        _mm256_storeu_pd(tile[i] + 4, right[i]);
    }
}
#endif

/* tile[i][j] = Σ a[i][k] · b[k][j], over k < depth. */
inline void multiply(Tile& tile, const double* const* a, const TileRow* b, int depth) {
#if defined(CHOSEN_AT_RUN_TIME)
    if (instructions >= AVX2_AND_FMA) return multiply_in_fours(tile, a, b, depth);
#endif
    for (int i = 0; i < TILE_ROWS; i++) {
        for (int j = 0; j < TILE_COLUMNS; j++) tile[i][j] = 0;
        for (int k = 0; k < depth; k++) subtract(tile[i], -a[i][k], b[k], TILE_COLUMNS);
    }
}
