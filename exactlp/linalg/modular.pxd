from libc.stdint cimport int64_t

cdef extern from "modular.h" nogil:
    ctypedef long long wide  # really 128 bits; Cython only needs to know that it is an integer
    const int64_t RADIX
    int64_t divide(wide value, int64_t offset, wide *quotient)
    int64_t multiply_add(int64_t left, int64_t right, int64_t addend, int64_t offset)
    int64_t invert(int64_t value, int64_t offset)
