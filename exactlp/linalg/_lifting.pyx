"""The word-size steps of Dixon's p-adic lifting, for p = 2^60 - offset.

Integers are written in balanced digits, between -p/2 and p/2, so that a negative one ends too.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport calloc, free

from exactlp.linalg.modular cimport RADIX, divide, multiply_add, wide

import numpy as np

cdef enum:
    SAFE_TERMS = 64  # so many products of two residues cannot overflow 127 bits


@cython.final
cdef class Rows:
    """Sparse rows of word-size values, from triplets in any order."""

    cdef int64_t[::1] starts
    cdef int64_t[:, ::1] entries

    def __init__(
        self,
        Py_ssize_t count,
        const int64_t[:] rows,
        const int64_t[:] indices,
        const int64_t[:] values,
    ):
        cdef Py_ssize_t k, place
        self.starts = np.zeros(count + 2, dtype=np.int64)
        self.entries = np.empty((rows.shape[0], 2), dtype=np.int64)
        for k in range(rows.shape[0]):
            self.starts[rows[k] + 2] += 1
        for k in range(count):
            self.starts[k + 2] += self.starts[k + 1]
        for k in range(rows.shape[0]):
            place = self.starts[rows[k] + 1]
            self.starts[rows[k] + 1] += 1
            self.entries[place, 0], self.entries[place, 1] = indices[k], values[k]

    cdef inline int64_t subtract(
        self,
        Py_ssize_t row,
        wide total,
        const int64_t[::1] vector,
        Py_ssize_t base,
        int64_t offset,
        wide *quotient,
    ) noexcept nogil:
        """Divide total - row·vector[base:] by p: add the quotient and return the remainder."""
        cdef Py_ssize_t k, start = self.starts[row], end = self.starts[row + 1], stop
        while True:
            stop = min(end, start + SAFE_TERMS)
            for k in range(start, stop):
                total -= <wide> self.entries[k, 1] * vector[base + self.entries[k, 0]]
            total = divide(total, offset, quotient)
            if stop == end:
                return <int64_t> total
            start = stop


@cython.final
cdef class Lifter:
    """Produces the digits of the solution of M x = D b, one row of the digit table per step.

    A row of the table holds one digit of each of x's entries, of D, and of some random sums of
    x's entries. Digit t of an entry of M or b multiplies the row t steps back: these terms, all
    known before a step, are in `earlier`. The lowest digits of M are in `current`.
    """

    cdef Rows forward, backward, current, earlier, mixing
    cdef const int64_t[::1] inverses
    cdef int64_t[::1] remainders, work
    cdef wide *carries
    cdef Py_ssize_t size, sums, quiet
    cdef int64_t offset
    cdef bint transposed

    def __init__(
        self,
        Rows forward,
        Rows backward,
        const int64_t[::1] inverses,
        bint transposed,
        Rows current,
        Rows earlier,
        Rows mixing,
        int64_t offset,
    ):
        self.forward, self.backward, self.inverses = forward, backward, inverses
        self.current, self.earlier, self.mixing = current, earlier, mixing
        self.transposed, self.offset = transposed, offset
        self.size, self.sums = inverses.shape[0], mixing.starts.shape[0] - 2
        self.remainders = np.empty(self.size, dtype=np.int64)
        self.work = np.empty(self.size, dtype=np.int64)
        self.carries = <wide *> calloc(self.size + self.sums, sizeof(wide))
        if self.carries == NULL:
            raise MemoryError()

    def __dealloc__(self):
        free(self.carries)

    cdef int step(self, int64_t[::1] table, Py_ssize_t base) noexcept nogil:
        """1 if a digit or a carry is not zero, 0 if all are, and -1 if p fails to divide."""
        cdef int64_t value, offset = self.offset, prime = RADIX - self.offset
        cdef const int64_t[::1] digits = table
        cdef const int64_t[::1] work = self.work
        cdef Py_ssize_t k, size = self.size
        cdef wide carry, unused = 0
        cdef bint active = table[base + size] != 0
        for k in range(size):
            carry = 0
            value = self.earlier.subtract(k, self.carries[k], digits, base, offset, &carry)
            self.carries[k], self.remainders[k] = carry, value
            value = self.forward.subtract(k, value, work, 0, offset, &unused)
            if self.transposed:
                value = multiply_add(value, self.inverses[k], 0, offset)
            self.work[k] = value
        for k in range(size - 1, -1, -1):
            value = self.backward.subtract(k, work[k], work, 0, offset, &unused)
            if not self.transposed:
                value = multiply_add(value, self.inverses[k], 0, offset)
            self.work[k] = value
            table[base + k] = value - prime if 2 * value > prime else value
        for k in range(size):
            carry = self.carries[k]
            if self.current.subtract(k, self.remainders[k], digits, base, offset, &carry):
                return -1
            self.carries[k] = carry
            active |= carry != 0 or work[k] != 0
        for k in range(self.sums):
            carry = 0
            value = self.mixing.subtract(k, self.carries[size + k], digits, base, offset, &carry)
            self.carries[size + k], table[base + size + 1 + k] = carry, value
        return active

    def advance(self, int64_t[::1] table, Py_ssize_t first, Py_ssize_t last, Py_ssize_t patience):
        """Fill rows first..last-1 of the flattened table.

        After `patience` steps in a row with nothing but zeros, x is an integer vector. The result
        is then the number of rows that hold it, and otherwise None.
        """
        cdef Py_ssize_t row = first, width = self.size + 1 + self.sums
        cdef int active = 0
        with nogil:
            while row < last and self.quiet < patience and active >= 0:
                active = self.step(table, row * width)
                self.quiet = 0 if active else self.quiet + 1
                row += 1
        if active < 0:
            raise ArithmeticError("a lifted digit does not solve its congruence")
        return row - self.quiet if self.quiet >= patience else None


def assemble(const int64_t[:, :] digits, int64_t offset, from_bytes):
    """For each column, the sum of digits[k] p^k, made by `from_bytes` of int or mpz."""
    cdef Py_ssize_t column, row, k, top, length
    cdef uint64_t[::1] words = np.zeros(digits.shape[0] + 2, dtype=np.uint64)
    cdef uint64_t prime = RADIX - offset
    cdef int64_t sign
    cdef wide carry
    values = [0] * digits.shape[1]
    for column in range(digits.shape[1]):
        top = digits.shape[0] - 1
        while top >= 0 and digits[top, column] == 0:
            top -= 1
        if top <= 0:
            if top == 0:
                values[column] = digits[0, column]
            continue
        # The top digit gives the sign, and Horner's rule then stays positive.
        sign = 1 if digits[top, column] > 0 else -1
        words[0], length = sign * digits[top, column], 1
        for row in range(top - 1, -1, -1):
            carry = sign * digits[row, column]
            for k in range(length):
                carry += <wide> words[k] * <wide> prime
                words[k] = <uint64_t> carry
                carry >>= 64
            if carry:
                words[length] = <uint64_t> carry
                length += 1
        value = from_bytes(PyBytes_FromStringAndSize(<char *> &words[0], 8 * length), "little")
        values[column] = value if sign > 0 else -value
    return values


def euclid_steps(larger, smaller, int drop, int gap):
    """The matrix of Euclid's steps on two numbers below 2^124, as (a, b, c, d).

    They stop once `smaller` is under `larger` / 2^drop, or a quotient reaches 2^gap.
    """
    cdef int64_t high = larger >> 62, low = larger & 0x3FFFFFFFFFFFFFFF
    cdef wide first = (<wide> high << 62) + low
    high, low = smaller >> 62, smaller & 0x3FFFFFFFFFFFFFFF
    cdef wide second = (<wide> high << 62) + low
    cdef wide target = first >> drop
    cdef int64_t a = 1, b = 0, c = 0, d = 1, quotient
    while second > target and second > first >> gap:
        quotient = <int64_t> (first // second)
        first, second = second, first - quotient * second
        a, b, c, d = c, d, a - quotient * c, b - quotient * d
    return a, b, c, d
