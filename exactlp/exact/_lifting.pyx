"""The word-size steps of Dixon's p-adic lifting, for p = 2^60 - offset.

Integers are written in balanced digits, between -p/2 and p/2, so that a negative one ends too.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, llabs

from exactlp.exact.modular cimport (
    RADIX,
    SAFE_TERMS,
    balanced,
    divide,
    fold,
    montgomery,
    multiply_add,
    multiply_words,
    reciprocal_of,
    wide,
    wide_high,
    wide_is_zero,
    wide_of,
    wide_product,
    wide_sum,
    wrapped_product,
)

import numpy as np

cdef enum:
    FEW_TERMS = 8  # products that Montgomery's reduction brings below p without a fold
    LONGEST_RESIDUAL = 1 << 30  # in its high word; each term of a row adds less than 1 to that

cdef struct Terms:
    const int64_t *starts
    const int32_t *indices
    const int64_t *negated


cdef inline wide less_terms(
    wide total, Terms terms, Py_ssize_t start, Py_ssize_t end, const int64_t *vector
) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(start, end):
        total = wide_sum(total, wide_product(terms.negated[k], vector[terms.indices[k]]))
    return total


cdef inline wide less_row(
    wide total, Terms terms, Py_ssize_t row, const int64_t *vector, int64_t offset
) noexcept nogil:
    """total - row·vector (mod p), small enough for Montgomery's reduction."""
    cdef Py_ssize_t start = terms.starts[row], end = terms.starts[row + 1], stop
    while end - start > FEW_TERMS:
        stop = min(end, start + SAFE_TERMS)
        total, start = fold(less_terms(total, terms, start, stop, vector), offset), stop
    return less_terms(total, terms, start, end, vector)


def montgomery_form(const int64_t[:] residues, int64_t offset, const int64_t[:] factors=None):
    """residues · factors · 2^64 (mod p), balanced. Montgomery's reduction takes the 2^64 out."""
    cdef int64_t[::1] scaled = np.empty(residues.shape[0], np.int64)
    cdef Py_ssize_t k
    cdef int64_t value
    for k in range(residues.shape[0]):
        value = multiply_add(residues[k], 16 * offset, 0, offset)
        if factors is not None:
            value = multiply_add(value, factors[k], 0, offset)
        scaled[k] = balanced(value, RADIX - offset)
    return np.asarray(scaled)


@cython.final
cdef class Rows:
    """Sparse rows of word-size values, from triplets in any order."""

    cdef int64_t[::1] starts, negated
    cdef int32_t[::1] indices
    cdef Terms terms

    def __init__(self, Py_ssize_t count, rows, indices, values):
        cdef const int64_t[:] row_view = np.asarray(rows, np.int64)
        cdef const int64_t[:] index_view = np.asarray(indices, np.int64)
        cdef const int64_t[:] value_view = np.asarray(values, np.int64)
        cdef Py_ssize_t k, place, length = row_view.shape[0]
        self.starts = np.zeros(count + 2, dtype=np.int64)
        self.negated, self.indices = np.empty(length + 1, np.int64), np.empty(length + 1, np.int32)
        self.terms = Terms(&self.starts[0], &self.indices[0], &self.negated[0])
        for k in range(length):
            self.starts[row_view[k] + 2] += 1
        for k in range(count):
            self.starts[k + 2] += self.starts[k + 1]
        for k in range(length):
            place = self.starts[row_view[k] + 1]
            self.starts[row_view[k] + 1] += 1
            self.indices[place], self.negated[place] = <int32_t> index_view[k], -value_view[k]
            if self.indices[place] != index_view[k]:
                raise OverflowError("an index of the lifting needs more than 32 bits")


@cython.final
cdef class Lifter:
    """Produces the digits of the solution of M x = D b, one row of the digit table per step.

    A row of the table holds one digit of each of x's entries, of D, and of some random sums of
    x's entries. Digit t of an entry of M or b multiplies the row t steps back: these terms, all
    known before a step, are in `earlier`. The lowest digits of M are in `current`.

    Modulo p, M is `forward` times a diagonal times `backward`. Those two have unit diagonals, and
    are in Montgomery's form. The diagonal's `inverses` are so twice over.
    """

    cdef Rows forward, backward, current, earlier, mixing
    cdef const int64_t[::1] inverses
    cdef int64_t[::1] work
    cdef wide *residuals  # of the equations, and then of the sums
    cdef wide reciprocal
    cdef Py_ssize_t size, sums, quiet
    cdef int64_t offset

    def __init__(
        self,
        Rows forward,
        Rows backward,
        const int64_t[::1] inverses,
        Rows current,
        Rows earlier,
        Rows mixing,
        int64_t offset,
    ):
        self.forward, self.backward, self.inverses = forward, backward, inverses
        self.current, self.earlier, self.mixing = current, earlier, mixing
        self.offset, self.reciprocal = offset, reciprocal_of(RADIX - offset)
        self.size, self.sums = inverses.shape[0], mixing.starts.shape[0] - 2
        self.work = np.empty(self.size, dtype=np.int64)
        self.residuals = <wide *> calloc(self.size + self.sums, sizeof(wide))
        if self.residuals == NULL:
            raise MemoryError()

    def __dealloc__(self):
        free(self.residuals)

    cdef void find_digits(self, int64_t *digits) noexcept nogil:
        """They solve M x = residual (mod p), with the earlier digits' terms taken off."""
        cdef Terms earlier = self.earlier.terms
        cdef Terms forward = self.forward.terms, backward = self.backward.terms
        cdef int64_t offset = self.offset, prime = RADIX - self.offset
        cdef int64_t *work = &self.work[0]
        cdef const int64_t *inverses = &self.inverses[0]
        cdef wide *residuals = self.residuals
        cdef wide total, part, reciprocal = self.reciprocal
        cdef Py_ssize_t k, start, end
        for k in range(self.size):
            total, start, end = residuals[k], earlier.starts[k], earlier.starts[k + 1]
            while start < end:
                part = less_terms(wide_of(0), earlier, start, min(end, start + SAFE_TERMS), digits)
                residuals[k] = wide_sum(residuals[k], part)  # it may wrap around
                total = wide_sum(total, fold(part, offset))
                start += SAFE_TERMS
            work[k] = montgomery(less_row(total, forward, k, work, offset), prime, reciprocal)
        for k in range(self.size - 1, -1, -1):
            total = less_row(wide_product(work[k], inverses[k]), backward, k, digits, offset)
            digits[k] = balanced(montgomery(total, prime, reciprocal), prime)

    cdef int carry(self, int64_t *digits) noexcept nogil:
        """The next residual is (residual - M x) / p. It is short, so 128 bits of the rest give it.

        Returns 1 if a digit or a residual is not zero, 0 if all are, and -1 if p fails to divide.
        """
        cdef Terms current = self.current.terms, mixing = self.mixing.terms
        cdef wide *residuals = self.residuals
        cdef wide total, reciprocal = self.reciprocal
        cdef Py_ssize_t k, size = self.size
        cdef bint active = digits[size] != 0
        for k in range(size):
            total = residuals[k]
            total = less_terms(total, current, current.starts[k], current.starts[k + 1], digits)
            residuals[k] = total = wrapped_product(total, reciprocal)
            if not -LONGEST_RESIDUAL < wide_high(total) < LONGEST_RESIDUAL:
                return -1
            active |= (digits[k] != 0) | (not wide_is_zero(total))
        for k in range(self.sums):
            total = residuals[size + k]
            total = less_terms(total, mixing, mixing.starts[k], mixing.starts[k + 1], digits)
            residuals[size + k] = wide_of(0)
            digits[size + 1 + k] = divide(total, self.offset, &residuals[size + k])
        return active

    def advance(self, int64_t[::1] table, Py_ssize_t first, Py_ssize_t last, Py_ssize_t patience):
        """Fill rows first..last-1 of the flattened table.

        After `patience` steps in a row with nothing but zeros, x is an integer vector. The result
        is then the row at which those zeros began, and otherwise None.
        """
        cdef Py_ssize_t row = first, width = self.size + 1 + self.sums
        cdef int active = 0
        with nogil:
            while row < last and self.quiet < patience and active >= 0:
                self.find_digits(&table[row * width])
                active = self.carry(&table[row * width])
                self.quiet = 0 if active else self.quiet + 1
                row += 1
        if active < 0:
            raise ArithmeticError("a lifted digit does not solve its congruence")
        return row - self.quiet if self.quiet >= patience else None


cpdef enum:
    MOST_DIGITS = 176  # past which GMP's multiplication beats Horner's rule


cdef Py_ssize_t horner(
    const int64_t[:, :] digits, Py_ssize_t column, uint64_t prime, uint64_t[:, ::1] words
) noexcept nogil:
    """Write the size of the column's integer to words[column]. Return its length, with its sign."""
    cdef Py_ssize_t row, k, length = 0, top = digits.shape[0] - 1
    cdef int64_t digit, sign, borrow = 0
    cdef uint64_t carry
    cdef int64_t[MOST_DIGITS] plain
    while top >= 0 and digits[top, column] == 0:
        top -= 1
    # The top digit gives the sign. Borrowing then brings all digits between 0 and p.
    sign = 1 if top < 0 or digits[top, column] > 0 else -1
    for row in range(top + 1):
        digit = sign * digits[row, column] - borrow
        borrow = digit < 0
        plain[row] = digit + borrow * <int64_t> prime
    for row in range(top, -1, -1):
        carry = plain[row]
        for k in range(length):
            words[column, k] = multiply_words(words[column, k], prime, &carry)
        if carry:
            words[column, length] = carry
            length += 1
    return sign * length


def assemble(const int64_t[:, :] digits, int64_t offset, from_bytes):
    """For each column, the sum of digits[k] p^k, made by `from_bytes` of int or mpz."""
    cdef Py_ssize_t column, length, count = digits.shape[1]
    cdef uint64_t[:, ::1] words = np.empty((count, digits.shape[0]), dtype=np.uint64)
    cdef int64_t[::1] lengths = np.empty(count, dtype=np.int64)
    if digits.shape[0] > MOST_DIGITS:
        raise ValueError("too many digits for Horner's rule")
    with nogil:
        for column in range(count):
            lengths[column] = horner(digits, column, RADIX - offset, words)
    values = [0] * count
    for column in range(count):
        length = abs(lengths[column])
        if length == 1:
            value = words[column, 0]
        elif length:
            data = PyBytes_FromStringAndSize(<char *> &words[column, 0], 8 * length)
            value = from_bytes(data, "little")
        else:
            continue
        values[column] = value if lengths[column] > 0 else -value
    return values


cdef enum:
    LIMB = 32  # bits; Lehmer's cofactors have up to 30, so their sums of products fit a word
    LEADING = 60


cdef inline Py_ssize_t bit_length(uint32_t[:, ::1] pair, int which, Py_ssize_t top) noexcept nogil:
    cdef Py_ssize_t bits = 0
    while top > 0 and pair[which, top] == 0:
        top -= 1
    while <uint64_t> pair[which, top] >> bits:
        bits += 1
    return LIMB * top + bits


cdef inline int64_t bits_from(uint32_t[:, ::1] pair, int which, Py_ssize_t shift) noexcept nogil:
    cdef Py_ssize_t limb = shift // LIMB, rest = shift % LIMB
    cdef uint64_t upper = <uint64_t> pair[which, limb + 2] << LIMB | pair[which, limb + 1]
    return upper << (LIMB - rest) | pair[which, limb] >> rest


cdef inline void transform(
    uint32_t[:, ::1] pair, Py_ssize_t length, int64_t a, int64_t b, int64_t c, int64_t d
) noexcept nogil:
    """(u, v) becomes (a u + b v, c u + d v). Neither may be negative or need more limbs."""
    cdef int64_t u, v, first = 0, second = 0
    cdef Py_ssize_t k
    for k in range(length):
        u, v = pair[0, k], pair[1, k]
        first, second = (first >> LIMB) + a * u + b * v, (second >> LIMB) + c * u + d * v
        pair[0, k], pair[1, k] = <uint32_t> first, <uint32_t> second


def euclid_steps(larger, smaller, Py_ssize_t drop):
    """The matrix (a, b, c, d) of Euclid's steps on two numbers, by Lehmer's method.

    They stop once about `drop` bits are gone, and before any quotient of 2^30 or more.
    """
    cdef Py_ssize_t bits = larger.bit_length(), target = bits - drop, shift
    cdef Py_ssize_t width = bits // LIMB + 4, used = 1
    data = bytearray(larger.to_bytes(4 * width, "little") + smaller.to_bytes(4 * width, "little"))
    cdef uint32_t[:, ::1] pair = np.frombuffer(data, np.uint32).reshape(2, width)
    # The matrix's columns, without their signs, which alternate with the steps.
    columns = np.zeros((2, 2, width), dtype=np.uint32)
    cdef uint32_t[:, ::1] left = columns[0], right = columns[1]
    cdef int64_t u, v, a, b, c, d, quotient, sign = 1
    left[0, 0] = right[1, 0] = 1
    with nogil:
        while bits > target:
            shift = max(bits - LEADING, 0)
            u, v = bits_from(pair, 0, shift), bits_from(pair, 1, shift)
            a, b, c, d = 1, 0, 0, 1
            # A quotient is sure if it is the same at both ends of the leading bits' range.
            while v + c > 0 and v + d > 0:
                quotient = (u + a) // (v + c)
                if quotient != (u + b) // (v + d) or quotient >> 30:
                    break
                if llabs(b - quotient * d) >> 30:
                    break
                a, b, c, d = c, d, a - quotient * c, b - quotient * d
                u, v, sign = v, u - quotient * v, -sign
            if b == 0:
                break
            transform(pair, bits // LIMB + 1, a, b, c, d)
            used = min(used + 1, width)
            transform(left, used, llabs(a), llabs(b), llabs(c), llabs(d))
            transform(right, used, llabs(a), llabs(b), llabs(c), llabs(d))
            bits = bit_length(pair, 0, bits // LIMB)
    first, third, second, fourth = [
        int.from_bytes(limbs, "little") for limbs in columns.reshape(4, width)[:, :used]
    ]
    return sign * first, -sign * second, -sign * third, sign * fourth
