/* Products and carries of 64-bit words, and `wide`, a signed integer of two words.
   Compilers without 128-bit integers get plain C, which EXACTLP_NO_INT128 forces on any. */
#ifndef EXACTLP_WORDS_H
#define EXACTLP_WORDS_H
#include <stdint.h>

/* left + right + *carry. The carry, 0 or 1, goes in and out. */
static inline uint64_t add_with_carry(uint64_t left, uint64_t right, uint64_t *carry) {
    uint64_t sum = left + right, total = sum + *carry;
    *carry = (sum < left) | (total < sum);
    return total;
}

/* multiply_words gives the low word of left * right + *carry, and leaves the high word in *carry.
   The functions on `wide` do what their names say. A sum that does not fit wraps around. */

#if defined(__SIZEOF_INT128__) && !defined(EXACTLP_NO_INT128)

static inline uint64_t multiply_words(uint64_t left, uint64_t right, uint64_t *carry) {
    unsigned __int128 product = (unsigned __int128)left * right;
    uint64_t low = (uint64_t)product + *carry;
    *carry = (uint64_t)(product >> 64) + (low < (uint64_t)product);
    return low;
}

typedef __int128 wide;

static inline wide wide_of(int64_t value) { return value; }
static inline wide wide_of_unsigned(uint64_t value) { return value; }
static inline uint64_t wide_low(wide value) { return (uint64_t)value; }
static inline int64_t wide_high(wide value) { return (int64_t)(value >> 64); }
static inline wide wide_of_words(uint64_t low, uint64_t high) {
    return (wide)((unsigned __int128)high << 64 | low);
}
static inline wide wide_sum(wide left, wide right) {
    return (wide)((unsigned __int128)left + (unsigned __int128)right);
}
static inline wide wide_product(int64_t left, int64_t right) { return (wide)left * right; }

#else

static inline uint64_t multiply_words(uint64_t left, uint64_t right, uint64_t *carry) {
    const uint64_t half = 0xFFFFFFFFu;
    /* A product of two halves has room for two more halves. */
    uint64_t low = (left & half) * (right & half) + (*carry & half);
    uint64_t first = (left >> 32) * (right & half) + (low >> 32) + (*carry >> 32);
    uint64_t second = (left & half) * (right >> 32) + (first & half);
    *carry = (left >> 32) * (right >> 32) + (first >> 32) + (second >> 32);
    return second << 32 | (low & half);
}

typedef struct {
    uint64_t low, high; /* in two's complement */
} wide;

static inline wide wide_of(int64_t value) {
    wide result = {(uint64_t)value, value < 0 ? UINT64_MAX : 0};
    return result;
}

static inline wide wide_of_unsigned(uint64_t value) {
    wide result = {value, 0};
    return result;
}

static inline wide wide_of_words(uint64_t low, uint64_t high) {
    wide result = {low, high};
    return result;
}

static inline uint64_t wide_low(wide value) { return value.low; }
static inline int64_t wide_high(wide value) { return (int64_t)value.high; }

static inline wide wide_sum(wide left, wide right) {
    uint64_t carry = 0;
    left.low = add_with_carry(left.low, right.low, &carry);
    left.high += right.high + carry;
    return left;
}

static inline wide wide_product(int64_t left, int64_t right) {
    wide result = {0, 0};
    result.low = multiply_words((uint64_t)left, (uint64_t)right, &result.high);
    /* Read as unsigned, a negative factor was 2^64 too large. */
    result.high -= (left < 0 ? (uint64_t)right : 0) + (right < 0 ? (uint64_t)left : 0);
    return result;
}

#endif

static inline int wide_is_zero(wide value) { return !wide_low(value) && !wide_high(value); }

#endif
