"""Variables, linear expressions and the constraints that compare them."""

from __future__ import annotations

from itertools import islice
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from exactlp.errors import InputError, printable
from exactlp.model.numbers import ONE, ZERO, to_bound, to_rational
from exactlp.model.printing import short_fraction_text
from exactlp.model.types import Rational
from exactlp.model.vector import object_array

if TYPE_CHECKING:
    from exactlp.model.model import Model

Terms = list[tuple[int, Rational]]


class Expression:
    """A linear function of one model's variables. Operators return new expressions.

    An expression is the first `_length` items of a list of (variable, coefficient) pairs. A sum
    appends to that list when nothing else has, so the built-in `sum` takes linear time.
    """

    __slots__ = ("_constant", "_length", "_model", "_terms")
    __array_priority__ = 100  # a NumPy scalar on the left defers to these operators

    def __init__(self, model: Model, terms: Terms, constant: Rational = ZERO) -> None:
        self._model = model
        self._terms = terms
        self._length = len(terms)
        self._constant = constant

    def _coefficients(self) -> dict[int, Rational]:
        merged: dict[int, Rational] = {}
        for index, coefficient in islice(self._terms, self._length):
            merged[index] = merged[index] + coefficient if index in merged else coefficient
        return {index: coefficient for index, coefficient in merged.items() if coefficient}

    def _number(self, value: Any) -> Rational:
        if isinstance(value, Expression):
            if value._coefficients():
                raise InputError(f"a product or quotient of {self} and {value} is not linear")
            return value._constant
        return to_rational(value, self._model._floats)

    def _scaled(self, factor: Rational) -> Expression:
        terms = [(index, factor * value) for index, value in islice(self._terms, self._length)]
        return Expression(self._model, terms, factor * self._constant)

    def __add__(self, other: Any) -> Expression:
        if _is_array(other):
            return _elementwise(self.__add__, other)  # type: ignore[no-any-return]
        if not isinstance(other, Expression):
            other = Expression(self._model, [], self._number(other))
        elif other._model is not self._model:
            raise InputError(f"{self} and {other} belong to different models")
        longer, shorter = (self, other) if self._length >= other._length else (other, self)
        terms = longer._terms
        if len(terms) != longer._length or isinstance(longer, Variable):
            terms = terms[: longer._length]
        terms.extend(shorter._terms[: shorter._length])
        total = Expression(self._model, terms, self._constant + other._constant)
        if total._length > 16 + 2 * self._model._variable_count:  # e + e, repeated, would double
            return Expression(self._model, list(total._coefficients().items()), total._constant)
        return total

    __radd__ = __add__

    def __neg__(self) -> Expression:
        return self._scaled(-ONE)

    def __pos__(self) -> Expression:
        return self

    def __sub__(self, other: Any) -> Expression:
        if _is_array(other):
            return _elementwise(self.__sub__, other)  # type: ignore[no-any-return]
        return self + -(other if isinstance(other, Expression) else self._number(other))

    def __rsub__(self, other: Any) -> Expression:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Expression:
        if _is_array(other):
            return _elementwise(self.__mul__, other)  # type: ignore[no-any-return]
        if isinstance(other, Expression) and not self._coefficients():
            return other._scaled(self._constant)
        return self._scaled(self._number(other))

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Expression:
        divisor = self._number(other)
        if not divisor:
            raise InputError(f"{self} is divided by zero")
        return self._scaled(1 / divisor)

    def __rtruediv__(self, other: Any) -> NoReturn:
        raise InputError(f"a division by {self} is not linear")

    def __pow__(self, other: Any) -> NoReturn:
        raise InputError(f"a power of {self} is not linear")

    def __abs__(self) -> NoReturn:
        raise InputError(f"the absolute value of {self} is not linear")

    def between(self, lower: Any, upper: Any) -> Constraint:
        """The ranged constraint lower ≤ self ≤ upper. None leaves a side open."""
        floats = self._model._floats
        low, high = to_bound(lower, "lower", floats), to_bound(upper, "upper", floats)
        return Constraint(
            self._model,
            self._coefficients(),
            None if low is None else low - self._constant,
            None if high is None else high - self._constant,
        )

    def __le__(self, other: Any) -> Constraint:
        left, right = self._sides(other)
        return left.between(None, right)

    def __ge__(self, other: Any) -> Constraint:
        left, right = self._sides(other)
        return left.between(right, None)

    def __eq__(self, other: Any) -> Constraint:  # type: ignore[override]
        left, right = self._sides(other)
        return left.between(right, right)

    def _sides(self, other: Any) -> tuple[Expression, Any]:
        if other is None:
            raise InputError(f"{self} is compared with None")
        return (self - other, ZERO) if isinstance(other, Expression) else (self, other)

    def __lt__(self, other: Any) -> NoReturn:
        raise InputError("a linear program has no <, > or !=; use <=, >= or ==")

    __gt__ = __ne__ = __lt__

    def __bool__(self) -> NoReturn:
        raise InputError(f"{self} has no truth value; look its value up in a result")

    def __repr__(self) -> str:
        return _linear_text(self._model, self._coefficients(), self._constant)


class Variable(Expression):
    """A variable of a model, made by `Model.add_variable`."""

    __slots__ = ("_name",)
    _kind = "variable"

    def __init__(self, model: Model, index: int, name: str) -> None:
        super().__init__(model, [(index, ONE)])
        self._name = name

    @property
    def name(self) -> str:
        return self._name

    __hash__ = object.__hash__


class Constraint:
    """A comparison of expressions. The one that `Model.add_constraint` returns has a name."""

    __slots__ = ("_coefficients", "_lower", "_model", "_name", "_upper")
    _kind = "row"

    def __init__(
        self,
        model: Model,
        coefficients: dict[int, Rational],
        lower: Rational | None,
        upper: Rational | None,
    ) -> None:
        self._model = model
        self._coefficients = coefficients
        self._lower = lower
        self._upper = upper
        self._name: str | None = None

    @property
    def name(self) -> str | None:
        return self._name

    def __bool__(self) -> NoReturn:
        raise InputError(
            f"the constraint {self} has no truth value: Python would drop half of "
            "`a <= x <= b`, `and` or `or`. Write x.between(a, b), or add two constraints. "
            "For a matrix, add its rows in a loop, or use Model.from_arrays"
        )

    def __repr__(self) -> str:
        text = _linear_text(self._model, self._coefficients, ZERO)
        lower, upper = self._lower, self._upper
        if lower is not None and upper is None:
            text = f"{text} >= {short_fraction_text(lower)}"
        elif lower is not None and lower == upper:
            text = f"{text} == {short_fraction_text(lower)}"
        else:
            text = f"{text} <= {'inf' if upper is None else short_fraction_text(upper)}"
            if lower is not None:
                text = f"{short_fraction_text(lower)} <= {text}"
        return text if self._name is None else f"{printable(self._name)}: {text}"


def _is_array(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim > 0


def _elementwise(operation: Any, array: Any) -> Any:
    return object_array([operation(element) for element in array.flat]).reshape(array.shape)


def _linear_text(model: Model, coefficients: dict[int, Rational], constant: Rational) -> str:
    parts = []
    for index, value in islice(coefficients.items(), 20):
        factor = "" if abs(value) == 1 else f"{short_fraction_text(abs(value))}*"
        name = printable(model._variable_name(index))
        parts.append(f"{'-' if value < 0 else '+'} {factor}{name}")
    if len(coefficients) > len(parts):
        parts.append(f"+ ... ({len(coefficients) - len(parts):,} more terms)")
    if constant or not parts:
        parts.append(f"{'-' if constant < 0 else '+'} {short_fraction_text(abs(constant))}")
    text = " ".join(parts)
    return text[2:] if text[0] == "+" else "-" + text[2:]
