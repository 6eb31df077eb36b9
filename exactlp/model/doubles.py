"""Doubles as they are printed, and the traces that rounding leaves in a number."""

from __future__ import annotations

import math

import gmpy2

from exactlp.model.numbers import to_fraction
from exactlp.model.types import Rational

_SHORT = 10**11  # programs print a double with 12 digits or more
_EXACT_INTEGERS = 2**53


def nearest_float(value: Rational) -> float:
    """Correctly rounded, and infinite beyond the doubles."""
    try:
        return float(to_fraction(value))  # some versions of gmpy2 do not round to nearest
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def is_short(value: Rational) -> bool:
    """Whether it is an integer that a double holds, or a fraction or a decimal of few digits."""
    top, bottom = abs(value.numerator), value.denominator
    if top * bottom < _SHORT or (bottom == 1 and top <= _EXACT_INTEGERS):
        return True
    odd, twos = gmpy2.remove(bottom, 2)
    rest, fives = gmpy2.remove(odd, 5)
    digits = top * 10 ** max(twos, fives) // bottom
    return bool(rest == 1 and gmpy2.remove(digits, 10)[0] < _SHORT)
