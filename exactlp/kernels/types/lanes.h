/* target −= a·b on eight wide numbers at once, one in each lane of AVX-512.

   The records are transposed, so that a vector holds the same limb of all eight, and cut into
   digits of 52 bits, whose products the processor can form. The 12 spare bits of a word take the
   carries. The error is a few ε·max(|target|, |a·b|), which the product has anyway. A lane's result
   depends neither on the other lanes nor on whether the processor has IFMA. */
#pragma once
#include "processor.h"
#include "records.h"

const int LANES = 8;

#if defined(CHOSEN_AT_RUN_TIME)
#define WITH_AVX512 __attribute__((target("avx512f,avx512dq,avx512cd")))
#define IN_LANES WITH_AVX512 MERGED

typedef Limb Words __attribute__((vector_size(8 * LANES)));
typedef int64_t Integers __attribute__((vector_size(8 * LANES)));
typedef __mmask8 Mask; /* a bit for each lane */

const int DIGIT_BITS = 52;
const Limb DIGIT = (Limb(1) << DIGIT_BITS) - 1;

IN_LANES Mask nonzero(Words a) { return _mm512_test_epi64_mask(__m512i(a), __m512i(a)); }
IN_LANES Mask negative(Words a) { return _mm512_movepi64_mask(__m512i(a)); }
IN_LANES Words choose(Mask mask, Words chosen, Words other) {
    return Words(_mm512_mask_mov_epi64(__m512i(other), mask, __m512i(chosen)));
}

IN_LANES int64_t sum_of_lanes(Words a) {
    a += Words(_mm512_maskz_alignr_epi64(0xFF, __m512i(a), __m512i(a), 4));
    a += Words(_mm512_maskz_alignr_epi64(0xFF, __m512i(a), __m512i(a), 2));
    return int64_t(a[0] + a[1]);
}

/* Four vectors hold four words of each lane's record: by record, two to a vector, or by word.
   Swapping blocks of one word and then of two turns either order into the other. */
IN_LANES void transpose(Words* rows) {
    const __m512i lows[] = {{0, 8, 2, 10, 4, 12, 6, 14}, {0, 1, 8, 9, 4, 5, 12, 13}};
    UNROLLED for (int step = 1; step <= 2; step++) {
        UNROLLED for (int i = 0; i < 4; i++) {
            if (i & step) continue;
            const __m512i first = __m512i(rows[i]), second = __m512i(rows[i + step]);
            rows[i] = Words(_mm512_permutex2var_epi64(first, lows[step - 1], second));
            rows[i + step] = Words(_mm512_permutex2var_epi64(first, lows[step - 1] + step, second));
        }
    }
}

IN_LANES void load_four(Words* words, const Limb* const* records, int first) {
    UNROLLED for (int lane = 0; lane < 4; lane++) {
        const __m256i low = _mm256_loadu_si256((const __m256i*)(records[lane] + first));
        const __m256i high = _mm256_loadu_si256((const __m256i*)(records[lane + 4] + first));
        words[lane] = Words(_mm512_maskz_inserti64x4(0xFF, _mm512_castsi256_si512(low), high, 1));
    }
    transpose(words);
}

IN_LANES void store_four(const Words* words, Limb* const* records, int first) {
    Words rows[] = {words[0], words[1], words[2], words[3]};
    transpose(rows);
    UNROLLED for (int lane = 0; lane < 4; lane++) {
        const __m256i low = _mm512_maskz_extracti64x4_epi64(0xFF, __m512i(rows[lane]), 0);
        const __m256i high = _mm512_maskz_extracti64x4_epi64(0xFF, __m512i(rows[lane]), 1);
        _mm256_storeu_si256((__m256i*)(records[lane] + first), low);
        _mm256_storeu_si256((__m256i*)(records[lane + 4] + first), high);
    }
}

/* Eight numbers of N limbs. Each is ±0.digits · 2^exponent, with its lowest digit first. */
template <int N>
struct alignas(64) Eight {
    static const int DIGITS = 64 * N / DIGIT_BITS + 1;
    static const int GUARD_BITS = DIGITS * DIGIT_BITS - 64 * N;

    Words header;
    Words digits[DIGITS];

    IN_LANES void load(const Limb* const* records) {
        Words words[N + 1];
        UNROLLED for (int first = 0; first <= N; first += 4) {
            const int start = std::min(first, N - 3); /* the last four may overlap the others */
            load_four(words + start, records, start);
        }
        header = words[0];
        UNROLLED for (int i = 0; i < DIGITS; i++) {
            const int bit = 64 + i * DIGIT_BITS - GUARD_BITS, word = bit / 64, rest = bit % 64;
            Words digit = word ? words[word] >> rest : Words{};
            if (rest > 64 - DIGIT_BITS) digit |= words[word + 1] << (64 - rest);
            digits[i] = digit & DIGIT;
        }
    }

    /* The top digit must have 53 bits, unless the number is zero. */
    IN_LANES void store(Limb* const* records) const {
        Words words[N + 1] = {header};
        UNROLLED for (int i = 0; i < DIGITS; i++) {
            const int bit = 63 + i * DIGIT_BITS - GUARD_BITS, word = bit / 64, rest = bit % 64;
            if (word) words[word] |= digits[i] << rest;
            if (rest > 64 - DIGIT_BITS && word < N) words[word + 1] |= digits[i] >> (64 - rest);
        }
        UNROLLED for (int first = 0; first <= N; first += 4) {
            const int start = std::min(first, N - 3);
            store_four(words + start, records, start);
        }
    }

    IN_LANES Words exponent() const { return Words(Integers(header) >> 2); }

    /* Afterwards only the top digit can be negative or long. */
    IN_LANES void carry() {
        UNROLLED for (int i = 0; i + 1 < DIGITS; i++) {
            digits[i + 1] += Words(Integers(digits[i]) >> DIGIT_BITS);
            digits[i] &= DIGIT;
        }
    }

    IN_LANES void negate(Mask lanes) {
        UNROLLED for (int i = 0; i < DIGITS; i++) digits[i] = choose(lanes, -digits[i], digits[i]);
    }

    IN_LANES void shift_down(Words bits) {
        UNROLLED for (int step = 16; step; step /= 2) {
            if (step > DIGITS) continue;
            const Mask far = ~negative(bits - step * DIGIT_BITS);
            if (!far) continue;
            bits = choose(far, bits - step * DIGIT_BITS, bits);
            UNROLLED for (int i = 0; i < DIGITS; i++) {
                digits[i] = choose(far, i + step < DIGITS ? digits[i + step] : Words{}, digits[i]);
            }
        }
        bits = choose(negative(bits - DIGIT_BITS), bits, Words{} + DIGIT_BITS); /* all are gone */
        UNROLLED for (int i = 0; i < DIGITS; i++) {
            const Words above = i + 1 < DIGITS ? digits[i + 1] : Words{};
            digits[i] = (digits[i] >> bits | above << (DIGIT_BITS - bits)) & DIGIT;
        }
    }

    /* Shift up until the top digit has 53 bits, and return by how much. */
    IN_LANES Words normalise() {
        Words shift = {};
        for (Mask empty; (empty = ~nonzero(digits[DIGITS - 1]));) {
            Words any = {};
            UNROLLED for (int i = 0; i < DIGITS; i++) any |= digits[i];
            if (!(empty &= nonzero(any))) break;
            UNROLLED for (int i = DIGITS - 1; i >= 0; i--) {
                digits[i] = choose(empty, i ? digits[i - 1] : Words{}, digits[i]);
            }
            shift = choose(empty, shift + DIGIT_BITS, shift);
        }
        const Words bits = Words(_mm512_lzcnt_epi64(__m512i(digits[DIGITS - 1] | 1))) - 11;
        UNROLLED for (int i = DIGITS - 1; i >= 0; i--) {
            digits[i] = digits[i] << bits | (i ? digits[i - 1] >> (DIGIT_BITS - bits) : Words{});
            if (i < DIGITS - 1) digits[i] &= DIGIT;
        }
        return shift + bits;
    }
};

/* (high, low) += a·b, in halves of 52 bits. Without IFMA, two truncated multiply-adds leave the
   halves in the mantissas of doubles (Emmart, Zheng and Weems). */
template <bool Ifma>
IN_LANES void add_halves(Words a, Words b, Words* high, Words* low) {
    if (Ifma) {
        __asm__("vpmadd52huq %2, %1, %0" : "+v"(*high) : "v"(a), "vm"(b));
        if (low) __asm__("vpmadd52luq %2, %1, %0" : "+v"(*low) : "v"(a), "vm"(b));
        return;
    }
    const int truncating = _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC;
    const __m512d x = _mm512_cvtepu64_pd(__m512i(a)), y = _mm512_cvtepu64_pd(__m512i(b));
    const __m512d unit = _mm512_set1_pd(4503599627370496.0), square = unit * unit; /* 2^52 */
    const __m512d top = _mm512_fmadd_round_pd(x, y, square, truncating);
    *high += Words(top) - Words(square);
    if (low) *low += Words(_mm512_fmadd_pd(x, y, (square + unit) - top)) - Words(unit);
}

/* The top half of the digits. What the lower ones would carry stays within the guard bits. */
template <int N, bool Ifma>
IN_LANES void multiply(Eight<N>& product, const Eight<N>& a, const Eight<N>& b) {
    const int top = Eight<N>::DIGITS - 1;
    UNROLLED for (int k = 0; k <= top; k++) {
        Words high = {}, low = {};
        UNROLLED for (int i = k; i <= top; i++) {
            add_halves<Ifma>(a.digits[i], b.digits[top + k - i], &high, k ? &low : nullptr);
        }
        product.digits[k] = high;
        if (k) product.digits[k - 1] += low;
    }
    product.carry();
}

/* No a and no b is zero. */
template <int N, bool Ifma>
WITH_AVX512 void subtract_in_lanes(Limb* const* targets, const Eight<N>& a, const Eight<N>& b) {
    const int top = Eight<N>::DIGITS - 1;
    Eight<N> x, y;
    multiply<N, Ifma>(y, a, b);
    x.load(targets);

    /* x becomes the one with the larger exponent, and y is aligned with it. */
    const Words y_exponent = a.exponent() + b.exponent(), lead = x.exponent() - y_exponent;
    const Mask x_negative = nonzero(x.header & 2), y_negative = ~nonzero((a.header ^ b.header) & 2);
    const Mask swap = negative(lead) | ~nonzero(x.header);
    UNROLLED for (int i = 0; i <= top; i++) {
        const Words larger = choose(swap, y.digits[i], x.digits[i]);
        y.digits[i] = choose(swap, x.digits[i], y.digits[i]);
        x.digits[i] = larger;
    }
    y.shift_down(choose(nonzero(x.header), choose(swap, -lead, lead), Words{}));

    y.negate(x_negative ^ y_negative);
    UNROLLED for (int i = 0; i <= top; i++) x.digits[i] += y.digits[i];
    Mask is_negative = (swap & y_negative) | (~swap & x_negative);
    do { /* the top digits tell the sign at once, unless they cancel */
        is_negative ^= negative(x.digits[top]);
        x.negate(negative(x.digits[top]));
        x.carry();
    } while (negative(x.digits[top]));

    Words exponent = choose(swap, y_exponent, x.exponent()) + 1 - x.normalise();
    exponent = choose(negative(exponent + MOST_EXPONENT), Words{} - MOST_EXPONENT, exponent);
    exponent = choose(negative(exponent - MOST_EXPONENT), exponent, Words{} + MOST_EXPONENT);
    const Words header = (exponent << 2) + choose(is_negative, Words{} + 3, Words{} + 1);
    x.header = choose(nonzero(x.digits[top]), header, Words{});
    x.store(targets);
}

/* sums[i] = digit i of Σ a·b / 2^exponent, not yet carried. No product has a larger exponent, so
   each is only shifted down, and nothing is normalised or stored. No b is zero. The numbers after
   the first `count` fill up the last eight, and are left out. */
template <int N, bool Ifma>
WITH_AVX512 void sum_in_lanes(
    int64_t* sums, const Limb* const* as, const Eight<N>* bs, int count, int64_t exponent
) {
    const int top = Eight<N>::DIGITS - 1;
    Words totals[top + 1] = {};
    for (int first = 0; first < count; first += LANES) {
        const Eight<N>& b = bs[first / LANES];
        Eight<N> a, product;
        a.load(as + first);
        multiply<N, Ifma>(product, a, b);
        const Mask live = nonzero(a.header) & Mask((1u << std::min(count - first, LANES)) - 1);
        product.shift_down(choose(live, exponent - a.exponent() - b.exponent(), Words{}));
        product.negate(nonzero((a.header ^ b.header) & 2));
        UNROLLED for (int i = 0; i <= top; i++) {
            totals[i] = choose(live, totals[i] + product.digits[i], totals[i]);
        }
    }
    UNROLLED for (int i = 0; i <= top; i++) sums[i] = sum_of_lanes(totals[i]);
}

template <int N>
WITH_AVX512 void load_lanes(Eight<N>& numbers, const Limb* const* records) {
    numbers.load(records);
}
#endif
