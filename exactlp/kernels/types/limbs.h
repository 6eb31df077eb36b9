/* What wide.h needs of single limbs, beyond words.h. EXACTLP_NO_INT128 forces plain C++. */
#pragma once
#include "words.h"

typedef uint64_t Limb;

/* In a file as large as the kernels', compilers stop inlining by themselves. */
#if defined(__GNUC__)
#define MERGED inline __attribute__((always_inline))
#else
#define MERGED inline
#endif

#if defined(__SIZEOF_INT128__) && !defined(EXACTLP_NO_INT128)
#define HAS_TWO_LIMBS
#endif

#if defined(HAS_TWO_LIMBS) && defined(__x86_64__)

/* Compilers do not keep a carry in the processor's flag by themselves. */
MERGED Limb add_limbs(Limb a, Limb b, unsigned char* carry) {
    unsigned long long sum;
    *carry = __builtin_ia32_addcarryx_u64(*carry, a, b, &sum);
    return sum;
}

/* (high, middle, low) += a·b. */
MERGED void add_product(Limb a, Limb b, Limb* low, Limb* middle, Limb* high) {
    __asm__("mulq %4; addq %%rax, %0; adcq %%rdx, %1; adcq $0, %2"
            : "+&r"(*low), "+&r"(*middle), "+&r"(*high), "+&a"(a) : "rm"(b) : "rdx", "cc");
}

#else

MERGED Limb add_limbs(Limb a, Limb b, unsigned char* carry) {
    Limb word = *carry, sum = add_with_carry(a, b, &word);
    *carry = (unsigned char)word;
    return sum;
}

MERGED void add_product(Limb a, Limb b, Limb* low, Limb* middle, Limb* high) {
    Limb top = *low, carry = 0;
    *low = multiply_words(a, b, &top);
    *middle = add_with_carry(*middle, top, &carry);
    *high += carry;
}

#endif

#if defined(HAS_TWO_LIMBS)

/* (high, low) / divisor, for high < divisor. */
inline Limb divide_words(Limb high, Limb low, Limb divisor) {
    return Limb(((unsigned __int128)high << 64 | low) / divisor);
}

MERGED int leading_zeros(Limb a) { return __builtin_clzll(a); }

#else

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
