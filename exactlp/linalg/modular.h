/* Arithmetic modulo p = 2^60 - offset, for an offset below 2^20.
   Since 2^60 = offset (mod p), the high part of a number folds onto its low 60 bits. */
#include <stdint.h>

typedef __int128 wide;

#define RADIX ((int64_t)1 << 60)

/* The remainder in [0, p) of any value; the floor of value / p is added to *quotient. */
static inline int64_t divide(wide value, int64_t offset, wide *quotient) {
    wide high = value >> 60;
    wide folded = (int64_t)(value & (RADIX - 1)) + high * offset;
    int64_t higher = (int64_t)(folded >> 60);
    int64_t rest = (int64_t)(folded & (RADIX - 1)) + higher * offset;
    if (rest < 0) {
        rest += RADIX - offset;
        higher -= 1;
    } else if (rest >= RADIX - offset) {
        rest -= RADIX - offset;
        higher += 1;
    }
    *quotient += high + higher;
    return rest;
}

/* (left * right + addend) mod p, for arguments in [0, p]. */
static inline int64_t multiply_add(int64_t left, int64_t right, int64_t addend, int64_t offset) {
    unsigned __int128 value = (unsigned __int128)(uint64_t)left * (uint64_t)right + (uint64_t)addend;
    unsigned __int128 folded = (unsigned __int128)(uint64_t)(value >> 60) * (uint64_t)offset
                               + ((uint64_t)value & (RADIX - 1));
    int64_t rest = (int64_t)((uint64_t)folded & (RADIX - 1)) + (int64_t)(folded >> 60) * offset;
    return rest >= RADIX - offset ? rest - (RADIX - offset) : rest;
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
