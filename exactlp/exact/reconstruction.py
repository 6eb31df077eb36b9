"""Rational reconstruction by the maximal-quotient test, in subquadratic time.

If u = n/d (mod M) and |n|·d is far below M, then Euclid's algorithm on (M, u) meets the remainder
|n| with the cofactor ±d, and its next quotient is about M/(|n|·d). For any other u a quotient of
2^GAP has a chance of about 2^-GAP. So neither n nor d needs a bound of its own.
"""

from __future__ import annotations

from gmpy2 import mpz

from exactlp.data.types import Integer
from exactlp.exact._lifting import euclid_steps
from exactlp.monitor import poll

GAP = 40
_LEHMER_BITS = 4096  # to remove up to so many, the kernel's quadratic method is the faster
_GUARD = 64

Transform = tuple[Integer, Integer, Integer, Integer]


def reconstruct(residue: Integer, modulus: Integer) -> tuple[Integer, Integer] | None:
    """(|n|, d) with n = d·residue (mod modulus) and |n|·d·2^GAP below about the modulus."""
    residue %= modulus
    larger, smaller = modulus, min(residue, modulus - residue)
    previous, cofactor = 0, 1
    while larger.bit_length() > GAP:
        if _has_gap(larger, smaller):
            return smaller, abs(cofactor)
        drop = max(larger.bit_length() // 4, _LEHMER_BITS)
        (a, b, c, d), larger, smaller = _advance(larger, smaller, drop)
        previous, cofactor = a * previous + b * cofactor, c * previous + d * cofactor
    return None


def _has_gap(larger: Integer, smaller: Integer) -> bool:
    return bool(smaller <= larger >> GAP)


def _advance(larger: Integer, smaller: Integer, drop: int) -> tuple[Transform, Integer, Integer]:
    """Shorten the pair by about `drop` bits, using the steps that its leading bits dictate."""
    poll()
    shift = max(larger.bit_length() - 2 * drop - _GUARD, 0)
    if drop <= _LEHMER_BITS:
        a, b, c, d = map(mpz, euclid_steps(int(larger >> shift), int(smaller >> shift), drop))
    else:
        a, b, c, d = _descend(larger >> shift, smaller >> shift, drop)
    first, second = a * larger + b * smaller, c * larger + d * smaller
    # The last quotient may be off, but any unimodular step keeps the lattice.
    if first < 0:
        first, a, b = -first, -a, -b
    if second < 0:
        second, c, d = -second, -c, -d
    if first < second:
        first, second, a, b, c, d = second, first, c, d, a, b
    if first >= larger:
        quotient, rest = divmod(larger, smaller)
        return (0, 1, 1, -quotient), smaller, rest
    return (a, b, c, d), first, second


def _descend(larger: Integer, smaller: Integer, drop: int) -> Transform:
    target = max(larger.bit_length() - drop, 0)
    a, b, c, d = 1, 0, 0, 1
    while smaller.bit_length() > target and not _has_gap(larger, smaller):
        part = min(larger.bit_length() - target, drop // 2)
        (e, f, g, h), larger, smaller = _advance(larger, smaller, part)
        a, b, c, d = e * a + f * c, e * b + f * d, g * a + h * c, g * b + h * d
    return a, b, c, d
