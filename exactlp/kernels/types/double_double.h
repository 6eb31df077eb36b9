/* A number as the sum of two doubles, of which the second is below the first's last bit (Dekker;
   Hida, Li and Bailey). It rests on exact sums and products, so the compiler must neither
   reassociate nor contract. Every path below gives the same bits on every processor. */
#pragma once
#include <cfloat>
#include <cmath>

#include "view.h"
#include "processor.h"

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || FLT_EVAL_METHOD == 2
#error "double-double arithmetic needs each operation rounded to a double; see the compiler's flags"
#endif

struct DoubleDouble {
    double high = 0, low = 0;

    DoubleDouble() {}
    DoubleDouble(double high, double low) : high(high), low(low) {}
    explicit operator bool() const { return high != 0; }
};

/* a·b − product, exactly, where product is a·b rounded. */
inline double product_error(double a, double b, double product) {
#if defined(FP_FAST_FMA)
    return std::fma(a, b, -product);
#else
#if defined(CHOSEN_AT_RUN_TIME)
    if (__builtin_expect(instructions >= AVX2_AND_FMA, 1)) {
        __asm__ volatile("vfmsub231sd %2, %1, %0" : "+x"(product) : "x"(a), "x"(b));
        return product;
    }
#endif
    /* Veltkamp's halves of 26 bits multiply without error. */
    double spread_a = 134217729.0 * a, spread_b = 134217729.0 * b;
    double a_top = spread_a - (spread_a - a), a_rest = a - a_top;
    double b_top = spread_b - (spread_b - b), b_rest = b - b_top;
    return ((a_top * b_top - product) + a_top * b_rest + a_rest * b_top) + a_rest * b_rest;
#endif
}

/* a + b, exactly (Knuth). */
inline DoubleDouble two_sum(double a, double b) {
    double sum = a + b, b_part = sum - a;
    return {sum, (a - (sum - b_part)) + (b - b_part)};
}

/* The same for |a| ≥ |b|. */
inline DoubleDouble ordered_sum(double a, double b) {
    double sum = a + b;
    return {sum, b - (sum - a)};
}

inline DoubleDouble operator-(DoubleDouble a) { return {-a.high, -a.low}; }

inline DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
    DoubleDouble highs = two_sum(a.high, b.high), lows = two_sum(a.low, b.low);
    DoubleDouble sum = ordered_sum(highs.high, highs.low + lows.high);
    return ordered_sum(sum.high, sum.low + lows.low);
}

inline DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }
inline void operator+=(DoubleDouble& a, DoubleDouble b) { a = a + b; }
inline void operator-=(DoubleDouble& a, DoubleDouble b) { a = a - b; }

/* Its two parts may overlap. */
inline DoubleDouble loose_product(DoubleDouble a, DoubleDouble b) {
    double product = a.high * b.high;
    return {product, product_error(a.high, b.high, product) + (a.high * b.low + a.low * b.high)};
}

inline DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
    DoubleDouble product = loose_product(a, b);
    return ordered_sum(product.high, product.low);
}

/* Long division, with two doubles as the digits. */
inline DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
    double first = a.high / b.high;
    DoubleDouble taken = loose_product(b, {first, 0});
    double rest = ((a.high - taken.high) - taken.low) + a.low;
    return ordered_sum(first, rest / b.high);
}

inline bool operator<(DoubleDouble a, DoubleDouble b) {
    return a.high < b.high || (a.high == b.high && a.low < b.low);
}
inline bool operator<=(DoubleDouble a, DoubleDouble b) {
    return a.high < b.high || (a.high == b.high && a.low <= b.low);
}
inline bool operator>(DoubleDouble a, DoubleDouble b) { return b < a; }
inline bool operator>=(DoubleDouble a, DoubleDouble b) { return b <= a; }

inline DoubleDouble magnitude(DoubleDouble a) {
    double sign = std::copysign(1.0, a.high);
    return {sign * a.high, sign * a.low};
}

inline double nearest_double(DoubleDouble a) { return a.high; }
inline bool exceeds(DoubleDouble a, DoubleDouble limit) { return std::fabs(a.high) > limit.high; }

typedef View<DoubleDouble> DoubleDoubles;

/* target −= a·b, with an error of a few ε·max(|target|, |a·b|), which the product has anyway. */
inline void subtract_product(DoubleDouble& target, DoubleDouble a, DoubleDouble b) {
    DoubleDouble product = loose_product(a, b), sum = two_sum(target.high, -product.high);
    target = ordered_sum(sum.high, sum.low + (target.low - product.low));
}

#if defined(CHOSEN_AT_RUN_TIME)
#define WITH_AVX2 __attribute__((target("avx2,fma")))

/* Four double-doubles. Unpacking pairs of pairs gives the lanes the order 0, 2, 1, 3. */
struct Four {
    __m256d high, low;
};

WITH_AVX2 inline Four unpacked(__m256d first_two, __m256d last_two) {
    return {_mm256_unpacklo_pd(first_two, last_two), _mm256_unpackhi_pd(first_two, last_two)};
}

WITH_AVX2 inline Four adjacent_four(const DoubleDoubles& source, Py_ssize_t start) {
    return unpacked(_mm256_loadu_pd(&source[start].high), _mm256_loadu_pd(&source[start + 2].high));
}

WITH_AVX2 inline Four gathered_four(DoubleDouble* const* places) {
    return unpacked(
        _mm256_loadu2_m128d(&places[1]->high, &places[0]->high),
        _mm256_loadu2_m128d(&places[3]->high, &places[2]->high)
    );
}

WITH_AVX2 inline Four loose_product(const Four& a, const Four& b) {
    const __m256d high = a.high * b.high;
    return {high, _mm256_fmsub_pd(a.high, b.high, high) + (a.high * b.low + a.low * b.high)};
}

/* `subtract_product` for k from `start` on, four at a time; returns the first k that is left. */
template <class Place>
WITH_AVX2 Py_ssize_t subtract_in_fours(
    const DoubleDoubles& target, Place place, const DoubleDoubles& source, Py_ssize_t start,
    Py_ssize_t end, DoubleDouble factor
) {
    const Four factors = {_mm256_set1_pd(factor.high), _mm256_set1_pd(factor.low)};
    for (; start + 4 <= end; start += 4) {
        DoubleDouble* const at[] = {
            &target[place(start)], &target[place(start + 1)], &target[place(start + 2)],
            &target[place(start + 3)],
        };
        const Four old = gathered_four(at);
        const Four term = loose_product(adjacent_four(source, start), factors);
        const __m256d sum = old.high - term.high, part = sum - old.high;
        const __m256d lost = (old.high - (sum - part)) - (term.high + part);
        const __m256d error = lost + (old.low - term.low);
        const __m256d high = sum + error, low = error - (high - sum);
        _mm256_storeu2_m128d(&at[1]->high, &at[0]->high, _mm256_unpacklo_pd(high, low));
        _mm256_storeu2_m128d(&at[3]->high, &at[2]->high, _mm256_unpackhi_pd(high, low));
    }
    return start;
}
#endif

template <class Place>
inline void subtract_multiple(
    const DoubleDoubles& target, Place place, const DoubleDoubles& source, Py_ssize_t start,
    Py_ssize_t end, DoubleDouble factor
) {
#if defined(CHOSEN_AT_RUN_TIME)
    if (end - start >= 4 && instructions >= AVX2_AND_FMA) {
        start = subtract_in_fours(target, place, source, start, end, factor);
    }
#endif
    for (; start < end; start++) subtract_product(target[place(start)], source[start], factor);
}

/* The high parts are summed exactly and all else in one double, so no term waits for the last. */
inline void add_loosely(DoubleDouble& total, DoubleDouble term) {
    DoubleDouble sum = two_sum(total.high, term.high);
    total = {sum.high, total.low + (sum.low + term.low)};
}

#if defined(CHOSEN_AT_RUN_TIME)
/* The four sums of `add_gathered`, from zero; returns the first k that is left. */
WITH_AVX2 inline Py_ssize_t add_in_fours(
    DoubleDouble* sums, const DoubleDoubles& vector, const View<Py_ssize_t>& places,
    const DoubleDoubles& source, Py_ssize_t start, Py_ssize_t end
) {
    __m256d high = _mm256_setzero_pd(), low = high;
    for (; start + 4 <= end; start += 4) {
        DoubleDouble* const at[] = {
            &vector[places[start]], &vector[places[start + 1]], &vector[places[start + 2]],
            &vector[places[start + 3]],
        };
        const Four term = loose_product(adjacent_four(source, start), gathered_four(at));
        const __m256d sum = high + term.high, part = sum - high;
        low += ((high - (sum - part)) + (term.high - part)) + term.low;
        high = sum;
    }
    _mm256_storeu_pd(&sums[0].high, _mm256_unpacklo_pd(high, low));
    _mm256_storeu_pd(&sums[2].high, _mm256_unpackhi_pd(high, low));
    return start;
}
#endif

inline DoubleDouble add_gathered(
    DoubleDouble total, const DoubleDoubles& vector, const View<Py_ssize_t>& places,
    const DoubleDoubles& source, Py_ssize_t start, Py_ssize_t end
) {
    auto term = [&](Py_ssize_t k) { return loose_product(source[k], vector[places[k]]); };
    if (end - start >= 8) { /* four sums take the terms in turn */
        DoubleDouble sums[4];
#if defined(CHOSEN_AT_RUN_TIME)
        if (instructions >= AVX2_AND_FMA) {
            start = add_in_fours(sums, vector, places, source, start, end);
        }
#endif
        for (; start + 4 <= end; start += 4) {
            for (int k = 0; k < 4; k++) add_loosely(sums[k], term(start + k));
        }
        for (const DoubleDouble& sum : sums) add_loosely(total, sum);
    }
    for (; start < end; start++) {
        if (vector[places[start]]) add_loosely(total, term(start));
    }
    return two_sum(total.high, total.low);
}

inline bool suits_threads(DoubleDouble) { return true; }

typedef DoubleDouble Scalar;
typedef DoubleDoubles Scalars;
