"""The five number types that come with exactlp."""

from __future__ import annotations

import numbers
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import Any

import gmpy2

from exactlp import limits
from exactlp.errors import InputError, quote
from exactlp.fields.field import Field

DOUBLE_BITS = 53
DEFAULT_BITS = 128
_FEWEST_BITS = 16


def _exact_value(number: Any) -> Fraction:
    numerator, denominator = number.as_integer_ratio()
    return Fraction(int(numerator), int(denominator))


class FractionField(Field):
    name = "fraction"

    def from_fraction(self, value: Fraction) -> Fraction:
        return value

    def to_fraction(self, number: Fraction) -> Fraction:
        return number


class MpqField(Field):
    name = "mpq"

    def from_fraction(self, value: Fraction) -> Any:
        return gmpy2.mpq(value)

    def to_fraction(self, number: Any) -> Fraction:
        return _exact_value(number)


class FloatField(Field):
    name = "float"
    bits = DOUBLE_BITS

    def from_fraction(self, value: Fraction) -> float:
        try:
            return float(value)
        except OverflowError:
            return 1e308 if value > 0 else -1e308

    def to_fraction(self, number: float) -> Fraction:
        return Fraction(number)


class MpfrField(Field):
    name = "mpfr"

    def __init__(self, bits: int = DEFAULT_BITS) -> None:
        self.bits = bits

    def from_fraction(self, value: Fraction) -> Any:
        return gmpy2.mpfr(gmpy2.mpq(value), self.bits)

    def to_fraction(self, number: Any) -> Fraction:
        return _exact_value(number)

    def arithmetic(self) -> AbstractContextManager[object]:
        # gmpy2 keeps the active context per thread, and puts the caller's back on exit.
        context: AbstractContextManager[object] = gmpy2.context(precision=self.bits)
        return context


class MpfField(Field):
    """Its numbers belong to a private mpmath context, so `mpmath.mp` is left alone."""

    name = "mpf"

    def __init__(self, bits: int = DEFAULT_BITS) -> None:
        import mpmath

        self.bits = bits
        self._context = mpmath.MPContext()
        self._context.prec = bits

    def from_fraction(self, value: Fraction) -> Any:
        return self._context.fdiv(value.numerator, value.denominator)

    def to_fraction(self, number: Any) -> Fraction:
        negative, mantissa, exponent, _ = number._mpf_
        return (-1 if negative else 1) * int(mantissa) * Fraction(2) ** int(exponent)

    def __reduce__(self) -> tuple[Any, ...]:
        return MpfField, (self.bits,)


_FIXED = {kind.name: kind for kind in (MpqField, FractionField, FloatField)}
_ADJUSTABLE = {kind.name: kind for kind in (MpfField, MpfrField)}


def require_bits(bits: object, label: str = "bits") -> int:
    if not isinstance(bits, numbers.Integral) or int(bits) < _FEWEST_BITS:
        raise InputError(
            f"{label} must be a whole number of at least {_FEWEST_BITS}, not {quote(bits)}"
        )
    limits.BITS.enforce(int(bits))
    return int(bits)


def choose_field(field: str | Field | None, bits: int | None) -> Field:
    """The field that the user's arguments ask for: mpq, or mpfr if only `bits` is given."""
    if field is None:
        field = "mpq" if bits is None else "mpfr"
    if isinstance(field, str) and field in _ADJUSTABLE:
        return _ADJUSTABLE[field](DEFAULT_BITS if bits is None else require_bits(bits))
    if isinstance(field, str) and field in _FIXED:
        field = _FIXED[field]()
    if not isinstance(field, Field):
        names = ", ".join([*_FIXED, *_ADJUSTABLE])
        raise InputError(f"field must be one of {names} or a Field object, not {quote(field)}")
    if bits is not None and bits != field.bits:
        raise InputError(f"bits applies to the fields mpf and mpfr, not to {field.name}")
    if field.bits is not None:
        require_bits(field.bits, "a field's bits")
    return field
