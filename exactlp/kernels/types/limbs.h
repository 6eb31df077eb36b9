/* Arithmetic on single limbs. EXACTLP_NO_INT128 forces what compilers without 128 bits get. */
#pragma once
#include <cstdint>

typedef uint64_t Limb;

#if defined(__SIZEOF_INT128__) && !defined(EXACTLP_NO_INT128)

#if defined(__x86_64__)
#include <immintrin.h>
#endif
typedef unsigned __int128 TwoLimbs;

/* (high, middle, low) += a·b. */
inline void add_product(Limb a, Limb b, Limb* low, Limb* middle, Limb* high) {
#if defined(__x86_64__)
    __asm__("mulq %4; addq %%rax, %0; adcq %%rdx, %1; adcq $0, %2"
            : "+&r"(*low), "+&r"(*middle), "+&r"(*high), "+&a"(a) : "rm"(b) : "rdx", "cc");
#else
    TwoLimbs product = TwoLimbs(a) * b, sum = (TwoLimbs(*middle) << 64 | *low) + product;
    *high += sum < product;
    *low = Limb(sum);
    *middle = Limb(sum >> 64);
#endif
}

inline Limb add_with_carry(Limb a, Limb b, unsigned char* carry) {
#if defined(__x86_64__)
    unsigned long long sum;
    *carry = _addcarry_u64(*carry, a, b, &sum);
#else
    TwoLimbs sum = TwoLimbs(a) + b + *carry;
    *carry = sum >> 64;
#endif
    return Limb(sum);
}

/* (high, low) / divisor, for high < divisor. */
inline Limb divide_words(Limb high, Limb low, Limb divisor) {
    return Limb((TwoLimbs(high) << 64 | low) / divisor);
}

inline int leading_zeros(Limb a) { return __builtin_clzll(a); }

#else

inline Limb add_with_carry(Limb a, Limb b, unsigned char* carry) {
    Limb sum = a + b, total = sum + *carry;
    *carry = (sum < a) | (total < sum);
    return total;
}

inline void add_product(Limb a, Limb b, Limb* low, Limb* middle, Limb* high) {
    const Limb half = 0xFFFFFFFF;
    Limb first = (a >> 32) * (b & half) + ((a & half) * (b & half) >> 32);
    Limb second = (a & half) * (b >> 32) + (first & half);
    Limb top = (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
    unsigned char carry = 0;
    *low = add_with_carry(*low, a * b, &carry);
    *middle = add_with_carry(*middle, top, &carry);
    *high += carry;
}

inline Limb divide_words(Limb high, Limb low, Limb divisor) {
    for (int bit = 0; bit < 64; bit++) {
        bool fits = high >> 63;
        high = high << 1 | low >> 63;
        fits |= high >= divisor;
        high -= fits ? divisor : 0;
        low = low << 1 | fits;
    }
    return low;
}

inline int leading_zeros(Limb a) {
    int count = 0;
    for (int step = 32; step; step /= 2) {
        if (!(a >> (64 - step))) count += step, a <<= step;
    }
    return count;
}

#endif
