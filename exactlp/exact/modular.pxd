from libc.stdint cimport int64_t, uint64_t

cdef extern from "words.h" nogil:
    ctypedef struct wide:
        pass
    uint64_t multiply_words(uint64_t left, uint64_t right, uint64_t *carry)
    wide wide_of(int64_t value)
    int64_t wide_high(wide value)
    wide wide_sum(wide left, wide right)
    wide wide_product(int64_t left, int64_t right)
    bint wide_is_zero(wide value)

cdef extern from "modular.h" nogil:
    const int64_t RADIX
    const Py_ssize_t SAFE_TERMS
    int64_t divide(wide value, int64_t offset, wide *quotient)
    int64_t residue(wide value, int64_t offset)
    int64_t multiply_add(int64_t left, int64_t right, int64_t addend, int64_t offset)
    int64_t invert(int64_t value, int64_t offset)
    wide fold(wide value, int64_t offset)
    wide wrapped_product(wide left, wide right)
    wide reciprocal_of(int64_t prime)
    int64_t montgomery(wide value, int64_t prime, wide reciprocal)
    int64_t balanced(int64_t value, int64_t prime)
