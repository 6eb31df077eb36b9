/* Arithmetic modulo p = 2^60 - offset, for an offset below 2^20.
   Since 2^60 = offset (mod p), the high part of a number folds onto its low 60 bits. */
#include "words.h"

#define RADIX ((int64_t)1 << 60)
/* So many products of two residues fill 126 bits, which leaves room for as much again. */
#define SAFE_TERMS 64

/* A value with the same remainder, and at most 88 bits. 2^64 = 16 p + 16 offset. */
static inline wide fold(wide value, int64_t offset) {
    return wide_sum(wide_product(wide_high(value), 16 * offset), wide_of_unsigned(wide_low(value)));
}

/* The remainder in [0, p) of any value; the floor of value / p is added to *quotient. */
static inline int64_t divide(wide value, int64_t offset, wide *quotient) {
    int64_t high = wide_high(value);
    wide folded = fold(value, offset);
    int64_t higher = 16 * wide_high(folded) + (int64_t)(wide_low(folded) >> 60);
    int64_t rest = (int64_t)(wide_low(folded) & (RADIX - 1)) + higher * offset;
    if (rest < 0) {
        rest += RADIX - offset;
        higher -= 1;
    } else if (rest >= RADIX - offset) {
        rest -= RADIX - offset;
        higher += 1;
    }
    *quotient = wide_sum(*quotient, wide_sum(wide_product(high, 16), wide_of(higher)));
    return rest;
}

static inline int64_t residue(wide value, int64_t offset) {
    wide unused = wide_of(0);
    return divide(value, offset, &unused);
}

/* (left * right + addend) mod p. */
static inline int64_t multiply_add(int64_t left, int64_t right, int64_t addend, int64_t offset) {
    return residue(wide_sum(wide_product(left, right), wide_of(addend)), offset);
}

/* The inverse of a nonzero residue, by Euclid's algorithm. */
static inline int64_t invert(int64_t value, int64_t offset) {
    int64_t larger = RADIX - offset, smaller = value, previous = 0, current = 1;
    while (smaller > 1) {
        int64_t quotient = larger / smaller;
        int64_t rest = larger - quotient * smaller, next = previous - quotient * current;
        larger = smaller, smaller = rest, previous = current, current = next;
    }
    return current < 0 ? current + RADIX - offset : current;
}

/* left * right modulo 2^128. */
static inline wide wrapped_product(wide left, wide right) {
    uint64_t high = 0, low = multiply_words(wide_low(left), wide_low(right), &high);
    high += wide_low(left) * (uint64_t)wide_high(right);
    high += wide_low(right) * (uint64_t)wide_high(left);
    return wide_of_words(low, high);
}

/* 1/p modulo 2^128, by Newton's method. A product with it divides a multiple of p exactly. */
static inline wide reciprocal_of(int64_t prime) {
    wide reciprocal = wide_of(1);
    for (int bits = 1; bits < 128; bits *= 2) {
        wide error = wrapped_product(reciprocal, wide_of(-prime));
        reciprocal = wrapped_product(reciprocal, wide_sum(error, wide_of(2)));
    }
    return reciprocal;
}

/* value / 2^64 (mod p), of a size up to about p/2 + |value| / 2^64 (Montgomery). */
static inline int64_t montgomery(wide value, int64_t prime, wide reciprocal) {
    int64_t multiple = (int64_t)(wide_low(value) * wide_low(reciprocal));
    return wide_high(value) - wide_high(wide_product(multiple, prime));
}

/* The residue between -p/2 and p/2, of a value between -p and p. */
static inline int64_t balanced(int64_t value, int64_t prime) {
    int64_t above = 2 * value > prime, below = 2 * value < -prime;
    return value - (prime & -above) + (prime & -below);
}
