"""Exact solution of a sparse rational system by one LU modulo a prime and p-adic lifting.

The digits of x = M⁻¹b are lifted until random sums of its entries reconstruct as fractions. That
gives a denominator D, and lifting M⁻¹(D·b) then yields the numerators themselves: the digits and
the residual become zero, which shows that they are right. If D lacks a factor, the same loop
finds it. Solutions with one matrix, or its transpose, have much the same denominator, since each
divides the determinant. So a later solve starts from an earlier one's.
"""

from __future__ import annotations

import math
import random
from functools import lru_cache

import gmpy2
import numpy as np
from gmpy2 import mpz

from exactlp.data.matrix import Matrix
from exactlp.data.numbers import ZERO
from exactlp.data.types import Array, Integer
from exactlp.data.vector import Vector, common_denominator, narrow, object_array
from exactlp.exact._lifting import Lifter, Rows, montgomery_form
from exactlp.exact._modular_lu import factor
from exactlp.exact.digits import (
    DIGIT_BITS,
    RADIX,
    digits_of,
    join_digits,
    single_digits,
    split_digits,
)
from exactlp.exact.reconstruction import reconstruct
from exactlp.exact.substitution import Substitution, spell_solution
from exactlp.monitor import poll, polled

FIRST_PRIME = RADIX - 93
_SUMS = 8
_SAMPLE = 16
_SPARE_BITS = 120  # for the factor that another solution's denominator lacks
_SHORT_GUESS = 2000  # bits; such a denominator costs little even if it is wrong, and is tried first
_MOST_MULTIPLIED = 64  # digits, past which lifting again costs less than a long product an entry
_WORK_BETWEEN_POLLS = 10_000_000
_CACHED_TABLE = 250_000  # digits
_LARGE_TABLE = 4_000_000  # digits, past which a common denominator has to earn its place


class Unsuited(ArithmeticError):
    """The solution's entries are short and their common denominator is very long."""


def random_prime() -> int:
    return int(gmpy2.next_prime(RADIX - random.SystemRandom().randrange(200, 10**6)))


class ModularSystem:
    """Solves with a regular square part of a matrix: its `pivot_rows` and `pivot_columns`.

    The part is regular over the rationals, since it is so modulo p. It has the matrix's rank
    unless two primes, one of them random, both divide the same minors.
    """

    def __init__(self, matrix: Matrix, prime: int = FIRST_PRIME) -> None:
        values, scales = _integer_entries(matrix)
        self._prime = prime
        pivots, lower, upper = self._factor(matrix, values)
        if pivots.shape[1] < min(matrix.row_count, matrix.column_count):
            self._prime = random_prime()
            pivots, lower, upper = self._factor(matrix, values)
        self.pivot_rows, self.pivot_columns = pivots[0], pivots[1]
        self._size = size = pivots.shape[1]
        self._scales = scales[self.pivot_rows] if isinstance(scales, np.ndarray) else scales

        row_places = np.full(matrix.row_count, -1)
        column_places = np.full(matrix.column_count, -1)
        row_places[self.pivot_rows] = column_places[self.pivot_columns] = np.arange(size)
        whole = size == matrix.row_count == matrix.column_count

        def in_pivot_order(rows: Array, columns: Array, *data: Array) -> list[Array]:
            parts = [row_places[rows], column_places[columns], *data]
            if whole:
                return parts
            kept = (parts[0] >= 0) & (parts[1] >= 0)
            return [part[kept] for part in parts]

        self._lower, self._upper = in_pivot_order(*lower), in_pivot_order(*upper)
        # M = L·D·U with unit triangles, which serves the transpose too.
        inverses, offset = pivots[2], RADIX - self._prime
        self._lower[2] = montgomery_form(self._lower[2], offset)
        self._upper[2] = montgomery_form(self._upper[2], offset, inverses[self._upper[0]])
        self._inverses = montgomery_form(montgomery_form(inverses, offset), offset)
        self._terms = in_pivot_order(matrix.rows, matrix.columns, values)
        owners, powers, digits = split_digits(values, self._prime)
        self._digits = in_pivot_order(matrix.rows[owners], matrix.columns[owners], powers, digits)
        self.work = len(digits) + lower.shape[1] + upper.shape[1] + 8 * size
        self._denominator: Integer = 1  # the largest that a solution has had

    def _factor(self, matrix: Matrix, values: Array) -> tuple[Array, Array, Array]:
        residues = (values % self._prime).astype(np.int64, copy=False)
        shape = matrix.row_count, matrix.column_count
        offset = RADIX - self._prime
        places = (indices.astype(np.int64, copy=False) for indices in (matrix.rows, matrix.columns))
        parts: tuple[Array, Array, Array] = factor(*shape, *places, residues, offset, poll)
        return parts

    def solve(self, side: Vector, transposed: bool) -> Vector:
        """M⁻¹b or M⁻ᵀb, with both vectors in pivot order."""
        support = side.support()
        if not len(support):
            return Vector.zeros(self._size)
        # The kernel holds S·M for the row scales S, so M⁻¹b = (SM)⁻¹Sb and M⁻ᵀb = S(SM)⁻ᵀb.
        if not transposed:
            side = Vector(side.numerators * self._scales, side.denominator)
        integers, unit = _primitive_part(side.take(support), self._size)
        solution = _Lifting(self, transposed, support, integers).run()
        self._denominator = max(self._denominator, solution.denominator)
        solution = solution.times(unit)
        if transposed:
            return Vector(solution.numerators * self._scales, solution.denominator)
        return solution


class _Lifting:
    """One solve with an integer right-hand side."""

    def __init__(
        self, system: ModularSystem, transposed: bool, support: Array, side: Array
    ) -> None:
        self._system = system
        self._size = size = system._size
        self._prime = system._prime
        self._guess = system._denominator
        self._plan: Substitution | None = None
        self._width = width = size + 1 + _SUMS
        equations, unknowns, powers, digits = system._digits
        first, second, self._terms = system._lower, system._upper, system._terms
        if transposed:
            equations, unknowns = unknowns, equations
            first, second, self._terms = map(_transposed, (second, first, self._terms))
        self._side = Vector(side).spread(support, size).numerators
        self._triangles = Rows(size, *first), Rows(size, *second)

        owners, side_powers, side_digits = split_digits(side, self._prime)
        lowest, higher = powers == 0, powers.nonzero()[0]
        self._current = Rows(size, equations[lowest], unknowns[lowest], digits[lowest])
        self._earlier = Rows(
            size,
            np.concatenate([equations[higher], support[owners]]),
            np.concatenate([unknowns[higher] - width * powers[higher], size - width * side_powers]),
            np.concatenate([digits[higher], -side_digits]),
        )
        self.work = system.work + len(side_digits)
        self._lag = int(max(powers.max(), side_powers.max()))
        # Hadamard's bound on a numerator times a denominator, in digits and with room to spare.
        self._most_steps = 2 * (size + 1) * (self._lag + 2) + 8

    def run(self) -> Vector:
        denominator, expected_bits, first = mpz(1), 0, 0
        if 1 < self._guess.bit_length() < _SHORT_GUESS:
            denominator, expected_bits, first = (
                self._guess,
                self._guess.bit_length() + _SPARE_BITS,
                1,
            )
        for attempt in range(first, 64):
            found = self._lift(denominator, expected_bits, attempt)
            if isinstance(found, Vector):
                return found if self._guess == 1 else _in_lowest_terms(found)
            expected_bits, missing = found
            denominator *= missing
        raise ArithmeticError("the lifting does not settle on a denominator")

    def _lift(
        self, denominator: Integer, expected_bits: int, attempt: int
    ) -> Vector | tuple[int, Integer]:
        """The solution, or else its numerators' length and a factor that `denominator` lacks."""
        size, lag = self._size, self._lag
        expansion = _Expansion(self, denominator, attempt)
        length = max(expected_bits, denominator.bit_length()) // DIGIT_BITS + lag + 4
        head = expansion.more(min(length, _MOST_MULTIPLIED))
        if expansion.ended:
            return Vector(join_digits(head[:, :size], self._prime), narrow(denominator))
        if attempt > 0 and (solution := self._completed(head, denominator)) is not None:
            return solution
        # From here on only the sums are kept, a sample of the entries that go on, and the seeds.
        going_on = head[-1, :size].nonzero()[0]
        sample = going_on[:: max(len(going_on) // _SAMPLE, 1)]
        columns = np.concatenate([size + 1 + np.arange(_SUMS), sample])
        kept = head[:, columns]
        if len(head) < length:
            plan = self._plan = self._plan or Substitution(self._terms, expansion.nonzero, length)
            both = np.concatenate([columns, plan.seeds])
            kept, seeds = np.hsplit(expansion.longer(head[:, both], both, length), [len(columns)])
            if expansion.ended:
                if (expansion.nonzero > plan.nonzero).any():
                    raise ArithmeticError("an entry is a multiple of a high power of the prime")
                spelt = spell_solution(plan, seeds, self._prime, self._side, denominator)
                return Vector(spelt, narrow(denominator))
        while len(kept) <= 2 * self._most_steps + denominator.bit_length() // DIGIT_BITS:
            found = self._missing_factor(kept[:, :_SUMS])
            if found is not None and (
                found[1] > 1 or len(kept) > 2 * (found[0] // DIGIT_BITS + lag + 4)
            ):
                return found
            # The guess waits until this solution is seen not to be far shorter.
            if attempt == 0 and 1 < self._guess.bit_length() < 4 * DIGIT_BITS * len(kept):
                return self._guess.bit_length() + _SPARE_BITS, self._guess
            first = attempt == 0 or denominator == self._guess
            large = first and len(kept) * size > _LARGE_TABLE
            if large and self._entries_are_short(kept[:, _SUMS:]):
                raise Unsuited
            wanted = len(kept) + 4 + len(kept) // 8
            kept = expansion.longer(kept, columns, wanted)
            if expansion.ended:
                return DIGIT_BITS * wanted, 1
        raise ArithmeticError("the lifting has passed Hadamard's bound")

    def _completed(self, table: Array, denominator: Integer) -> Vector | None:
        """The solution without lifting again, if `denominator` lacks only a short factor f.

        For k digits, let N be f times what they spell, modulo pᵏ. Then M·N ≡ f·D·b, and the two
        sides are equal if both are below pᵏ/2.
        """
        found = self._missing_factor(table[:, self._size + 1 :])
        if found is None:
            return None
        missing, modulus = found[1], mpz(self._prime) ** len(table)
        half, denominator = modulus // 2, denominator * missing
        numerators = join_digits(table[:, : self._size], self._prime)
        nonzero = numerators.astype(bool)
        numerators[nonzero] = (numerators[nonzero] * missing + half) % modulus - half
        # No entry of M or b has more than lag + 1 digits.
        largest = max(self._size * max(numerators.max(), -numerators.min()), denominator)
        if largest * mpz(self._prime) ** (self._lag + 1) >= modulus:
            return None
        return Vector(numerators, narrow(denominator))

    def _missing_factor(self, digits: Array) -> tuple[int, Integer] | None:
        """The length of the sums' numerators and their common denominator, if all reconstruct."""
        modulus = mpz(self._prime) ** len(digits)
        sums = join_digits(digits, self._prime).tolist()
        bits, denominator = 0, mpz(1)
        for residue in [sum(sums), *sums]:
            found = reconstruct(residue * denominator, modulus)
            if found is None or found[1] % self._prime == 0:
                return None
            bits = max(bits + found[1].bit_length() - 1, found[0].bit_length())
            denominator *= found[1]
        return bits, denominator

    def _entries_are_short(self, sample: Array) -> bool:
        """Whether they reconstruct from a small part of the digits that the sums have had."""
        count = len(sample) // 16
        if count < 2 or sample.shape[1] < _SAMPLE:
            return False
        modulus = mpz(self._prime) ** count
        residues = join_digits(sample[:count], self._prime).tolist()
        return sum(reconstruct(residue, modulus) is None for residue in residues) <= 1


class _Expansion:
    """The digits of M⁻¹(D·b), as rows of the lifter's table. It remembers only the last few."""

    def __init__(self, lifting: _Lifting, denominator: Integer, attempt: int) -> None:
        system, lag = lifting._system, lifting._lag
        self._system = system
        self._stride = 1 + _WORK_BETWEEN_POLLS // lifting.work
        self._lifter = Lifter(
            *lifting._triangles,
            system._inverses,
            lifting._current,
            lifting._earlier,
            _random_sums(system._size, attempt),
            RADIX - system._prime,
        )
        self._to_come = digits_of(denominator, system._prime)
        # Zeros end the solution only if no digit of the denominator is still to come.
        self._patience = lag + 1 + self._to_come.count(0)
        self._recent = np.zeros((lag, lifting._width), dtype=np.int64)
        self._table = self._recent[:0]
        self.nonzero = np.zeros(system._size, dtype=bool)  # the entries that have had a digit
        self.ended = False

    def longer(self, kept: Array, columns: Array, length: int) -> Array:
        """These columns of all rows so far, and of more up to `length` or the solution's end."""
        table = np.empty((length, len(columns)), dtype=np.int64)
        table[: len(kept)], filled = kept, len(kept)
        lag, width = self._recent.shape
        while filled < length and not self.ended:
            rows = self.more(min(length - filled, max(_CACHED_TABLE // width, lag, 1)))
            table[filled : filled + len(rows)] = rows[:, columns]
            filled += len(rows)
        return table[:filled]

    def more(self, count: int) -> Array:
        """The next `count` rows, or fewer if the solution has `ended` as integers.

        The next call overwrites them, since fresh memory costs as much as the lifting does.
        """
        size, (lag, width) = self._system._size, self._recent.shape
        if len(self._table) < lag + count:
            self._table = np.empty((lag + count, width), dtype=np.int64)
        table = self._table[: lag + count]
        table[:lag] = self._recent
        given, self._to_come = self._to_come[:count], self._to_come[count:]
        table[lag:, size] = given + [0] * (count - len(given))
        for start in range(lag, len(table), self._stride):
            poll()
            last = min(start + self._stride, len(table))
            end = self._lifter.advance(table.ravel(), start, last, self._patience)
            if end is not None:
                table, self.ended = table[: max(end, lag)], True
                break
        self._recent = table[len(table) - lag :].copy()
        self.nonzero = self.nonzero | table[lag:, :size].any(axis=0)
        return table[lag:]


def _in_lowest_terms(vector: Vector) -> Vector:
    common = _content(vector.numerators, vector.denominator)
    if common == 1:
        return vector
    numerators = [each // common for each in polled(vector.numerators.tolist())]
    return Vector(object_array(numerators), narrow(vector.denominator // common))


def _content(integers: Array, common: Integer) -> Integer:
    """The greatest common divisor of them all. It mostly reaches 1 within the first few."""
    for integer in polled(integers.tolist()):
        if (common := gmpy2.gcd(common, integer)) == 1:
            break
    return narrow(common)


def _transposed(triplets: list[Array]) -> list[Array]:
    rows, columns, values = triplets
    return [columns, rows, values]


def _random_sums(size: int, attempt: int) -> Rows:
    """Each entry goes to one sum, with a weight that has no prime factor below 17."""
    groups, weights = _mixing_table(attempt)
    entries = np.arange(size)
    return Rows(
        _SUMS, groups.take(entries, mode="wrap"), entries, weights.take(entries, mode="wrap")
    )


@lru_cache(maxsize=4)
def _mixing_table(attempt: int) -> tuple[Array, Array]:
    noise = np.frombuffer(random.Random(attempt).randbytes(2 * 4093), np.uint16).astype(np.int64)
    return noise % _SUMS, 30030 * (noise // _SUMS) + 1


def _integer_entries(matrix: Matrix) -> tuple[Array, Array | Integer]:
    """The entries with each row scaled to integers, and the scales or the one that serves all."""
    codes, pool = matrix.entries.codes, [value or ZERO for value in matrix.entries.pool]
    tops = object_array([narrow(value.numerator) for value in pool])
    bottoms = object_array([int(value.denominator) for value in pool])
    common = common_denominator(set(bottoms.tolist()), DIGIT_BITS)
    if common is not None and (words := single_digits(tops * (common // bottoms))) is not None:
        return words[codes], common
    scales, fractional = np.ones(matrix.row_count, dtype=object), (bottoms > 1)[codes]
    np.frompyfunc(math.lcm, 2, 1).at(scales, matrix.rows[fractional], bottoms[codes[fractional]])
    values = tops[codes] * (scales[matrix.rows] // bottoms[codes])
    words = single_digits(values)
    return values if words is None else words, scales


def _primitive_part(side: Vector, size: int) -> tuple[Array, Integer]:
    """Coprime integers and the rational by which they have to be multiplied."""
    numerators, denominator = side.numerators.tolist(), side.denominator
    if not side.is_integral():
        bottoms = {value.denominator for value in numerators}
        common = common_denominator(bottoms, DIGIT_BITS * _LARGE_TABLE / size)
        if common is None:
            raise Unsuited
        numerators = [value.numerator * (common // value.denominator) for value in numerators]
        denominator *= common
    content = _content(object_array(numerators), 0)
    return object_array(numerators) // content, gmpy2.mpq(content, denominator)
