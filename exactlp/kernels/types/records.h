/* Binary floating point with a mantissa of any number of 64-bit limbs, one number at a time.

   A record is a header and then the limbs, lowest first, with the top bit set. Its value is
   ±0.limbs · 2^exponent, and the header is 4·exponent + 2·negative + 1, or 0 for zero. Results are
   truncated, with one guard limb. The exponent has 62 bits, so nothing overflows in practice. */
#pragma once
#include <algorithm>
#include <type_traits>

#include "limbs.h"

#if defined(__GNUC__)
#define UNROLLED _Pragma("GCC unroll 32")
#else
#define UNROLLED
#endif

const int64_t MOST_EXPONENT = int64_t(1) << 58;
const int MOST_LOCAL_LIMBS = 32; /* longer numbers cost far more than their allocation */

MERGED int64_t exponent_of(const Limb* record) { return int64_t(record[0]) >> 2; }
MERGED bool is_negative(const Limb* record) { return record[0] & 2; }

MERGED Limb header(int64_t exponent, bool negative) {
    exponent = std::min(std::max(exponent, -MOST_EXPONENT), MOST_EXPONENT);
    return Limb(exponent) * 4 + 2 * negative + 1;
}

/* The top limb of (high, low) · 2^bits, and the low limb of (high, low) / 2^bits, for bits < 64. */
MERGED Limb shifted_left(Limb high, Limb low, int bits) {
    return high << bits | low >> 1 >> (63 - bits);
}
MERGED Limb shifted_right(Limb high, Limb low, int bits) {
    return low >> bits | high << 1 << (63 - bits);
}

/* Room for `count` limbs, on the stack if they are few. */
class Scratch {
  public:
    explicit Scratch(int count) : limbs(count <= LOCAL ? local : new Limb[count]) {}
    Scratch(const Scratch&) = delete;
    ~Scratch() {
        if (limbs != local) delete[] limbs;
    }
    operator Limb*() { return limbs; }

  private:
    static const int LOCAL = 2 * MOST_LOCAL_LIMBS + 2;
    Limb local[LOCAL];
    Limb* const limbs;
};

/* Arithmetic on records of n limbs. Where `Fixed` gives n, every loop is unrolled and the limbs
   stay in registers. The common cases have no branch, since none could be predicted. */
template <int Fixed>
class Calculator {
  public:
    static const int FIXED = Fixed;

    explicit Calculator(int count) : count(count) {}

    void add(Limb* result, const Limb* a, const Limb* b, bool negate_b) const {
        if (!b[0]) return copy(result, a);
        Mantissa second(size());
        unpack(second, b);
        accumulate(result, a, second, exponent_of(b), is_negative(b) != negate_b);
    }

    void multiply(Limb* result, const Limb* a, const Limb* b) const {
        if (!a[0] || !b[0]) return clear(result);
        Mantissa product(size());
        const int64_t exponent = unpack_product(product, a, b);
        pack(result, product, exponent, is_negative(a) != is_negative(b));
    }

    void subtract_product(Limb* target, const Limb* a, const Limb* b) const {
        if (!a[0] || !b[0]) return;
        Mantissa product(size());
        const int64_t exponent = unpack_product(product, a, b);
        accumulate(target, target, product, exponent, is_negative(a) == is_negative(b));
    }

    /* target += ±0.limbs · 2^exponent, for n + 1 limbs whose top bits may be zero. */
    void add_limbs_at(Limb* target, const Limb* limbs, int64_t exponent, bool negative) const {
        Mantissa term(size());
        for (int i = 0; i <= size(); i++) term[i] = limbs[i];
        accumulate(target, target, term, exponent, negative);
    }

    /* Knuth's algorithm D. Dividing by zero gives the largest number. */
    void divide(Limb* result, const Limb* a, const Limb* b) const {
        if (!a[0]) return clear(result);
        if (!b[0]) {
            copy(result, a);
            result[0] = header(MOST_EXPONENT, is_negative(a));
            return;
        }
        const int n = size();
        Scratch rest(2 * n + 1);
        std::fill_n(&rest[0], 2 * n + 1, 0);
        std::copy_n(a + 1, n, &rest[n]);
        Mantissa quotient(n);
        for (int place = n; place >= 0; place--) quotient[place] = next_digit(&rest[place], b + 1);
        const int64_t exponent = exponent_of(a) - exponent_of(b) + 64;
        pack(result, quotient, exponent, is_negative(a) != is_negative(b));
    }

  private:
    /* n + 1 limbs, the lowest of which is the guard. */
    struct FixedMantissa {
        explicit FixedMantissa(int) {}
        Limb& operator[](int i) { return limbs[i]; }
        Limb limbs[Fixed + 1];
    };
    struct FreeMantissa : Scratch {
        explicit FreeMantissa(int n) : Scratch(n + 1) {}
    };
    typedef typename std::conditional<Fixed != 0, FixedMantissa, FreeMantissa>::type Mantissa;

    MERGED int size() const { return Fixed ? Fixed : count; }
    MERGED void clear(Limb* result) const { std::fill_n(result, size() + 1, 0); }
    MERGED void copy(Limb* result, const Limb* a) const {
        for (int i = 0; i <= size(); i++) result[i] = a[i];
    }

    MERGED void unpack(Mantissa& x, const Limb* a) const {
        const int n = size();
        x[0] = 0;
        UNROLLED for (int i = 1; i <= n; i++) x[i] = a[i];
    }

    /* Normalise 0.x · 2^exponent. */
    MERGED void pack(Limb* result, Mantissa& x, int64_t exponent, bool negative) const {
        const int n = size();
        for (int moved = 0; !x[n]; moved++, exponent -= 64) {
            if (moved == n) return clear(result);
            UNROLLED for (int i = n; i > 0; i--) x[i] = x[i - 1];
            x[0] = 0;
        }
        const int bits = leading_zeros(x[n]);
        UNROLLED for (int i = 1; i <= n; i++) result[i] = shifted_left(x[i], x[i - 1], bits);
        result[0] = header(exponent - bits, negative);
    }

    MERGED bool is_power_of_two(const Limb* a) const {
        const int n = size();
        return a[n] == Limb(1) << 63 && std::all_of(a + 1, a + n, [](Limb limb) { return !limb; });
    }

    /* a·b is ±0.x · 2^result. In many models most entries are ±1, scaled by a power of two. */
    MERGED int64_t unpack_product(Mantissa& x, const Limb* a, const Limb* b) const {
        const int64_t exponent = exponent_of(a) + exponent_of(b);
        const Limb* other = is_power_of_two(a) ? b : is_power_of_two(b) ? a : nullptr;
        if (other) {
            unpack(x, other);
            return exponent - 1;
        }
        multiply_mantissas(x, a, b);
        return exponent;
    }

    /* The top half, column by column. What the lower columns would carry is below n guard units. */
    MERGED void multiply_mantissas(Mantissa& x, const Limb* a, const Limb* b) const {
        const int n = size(), first_column = std::max(n - 2, 0), last_column = 2 * n - 2;
        Limb low = 0, middle = 0, high = 0;
        UNROLLED for (int column = first_column; column <= last_column; column++) {
            const int last = std::min(column, n - 1);
            const int first = column - last;
            if (Fixed) {
                UNROLLED for (int i = first; i <= last; i++) {
                    add_product(a[1 + i], b[1 + column - i], &low, &middle, &high);
                }
            } else { /* entering an unrolled loop of unknown length costs more than it saves */
                for (int i = first; i <= last; i++) {
                    add_product(a[1 + i], b[1 + column - i], &low, &middle, &high);
                }
            }
            if (column >= n - 1) x[column - n + 1] = low;
            low = middle, middle = high, high = 0;
        }
        x[n] = low;
    }

    /* result = record ± 0.y · 2^y_exponent. */
    MERGED void accumulate(
        Limb* result, const Limb* record, Mantissa& y, int64_t y_exponent, bool y_negative
    ) const {
        if (!record[0]) return pack(result, y, y_exponent, y_negative);
        const int n = size();
        Mantissa x(n);
        unpack(x, record);

        /* x becomes the one with the larger exponent. */
        const int64_t lead = exponent_of(record) - y_exponent;
        const Limb swap = Limb(lead >> 63);
        UNROLLED for (int i = 0; i <= n; i++) {
            const Limb change = (x[i] ^ y[i]) & swap;
            x[i] ^= change, y[i] ^= change;
        }
        const Limb subtract = Limb(0) - (is_negative(record) != y_negative);
        bool negative = is_negative(record) != (swap & subtract & 1);
        const int64_t exponent = exponent_of(record) - int64_t(lead & swap);

        /* Align y, halve both to make room for a carry, and complement y for a difference. */
        Limb gap = (lead ^ swap) - swap + 1;
        if (gap >= 64 * Limb(n + 1)) return pack(result, x, exponent, negative);
        for (; gap >= 64; gap -= 64) {
            UNROLLED for (int i = 0; i < n; i++) y[i] = y[i + 1];
            y[n] = 0;
        }
        UNROLLED for (int i = 0; i < n; i++) {
            x[i] = x[i] >> 1 | x[i + 1] << 63;
            y[i] = shifted_right(y[i + 1], y[i], int(gap)) ^ subtract;
        }
        x[n] >>= 1;
        y[n] = y[n] >> gap ^ subtract;

        unsigned char carry = subtract & 1;
        UNROLLED for (int i = 0; i <= n; i++) x[i] = add_limbs(x[i], y[i], &carry);
        if (subtract & x[n] >> 63) { /* the difference has the other sign */
            carry = 1;
            UNROLLED for (int i = 0; i <= n; i++) x[i] = add_limbs(~x[i], 0, &carry);
            negative = !negative;
        }
        pack(result, x, exponent + 1, negative);
    }

    /* rest[0..n] / divisor, leaving the remainder. The first guess is at most 2 too large. */
    Limb next_digit(Limb* rest, const Limb* divisor) const {
        const int n = size();
        const Limb top = divisor[n - 1];
        Limb digit = rest[n] >= top ? ~Limb(0) : divide_words(rest[n], rest[n - 1], top);
        Limb owed = 0;
        for (int i = 0; i < n; i++) {
            Limb low = owed, middle = 0, high = 0;
            add_product(digit, divisor[i], &low, &middle, &high);
            owed = middle + (rest[i] < low);
            rest[i] -= low;
        }
        for (rest[n] -= owed; rest[n]; digit--) {
            unsigned char carry = 0;
            for (int i = 0; i < n; i++) rest[i] = add_limbs(rest[i], divisor[i], &carry);
            rest[n] += carry;
        }
        return digit;
    }

    const int count;
};

template <class Work>
void calculate(int count, Work work) {
    switch (count) {
        case 2: return work(Calculator<2>(count));
        case 3: return work(Calculator<3>(count));
        case 4: return work(Calculator<4>(count));
        case 6: return work(Calculator<6>(count));
        case 8: return work(Calculator<8>(count));
        case 12: return work(Calculator<12>(count));
        case 16: return work(Calculator<16>(count));
        case 20: return work(Calculator<20>(count));
        case 24: return work(Calculator<24>(count));
        default: return work(Calculator<0>(count));
    }
}
