"""The interface between the simplex and a number type."""

from __future__ import annotations

from abc import ABC, abstractmethod
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from typing import Any

from exactlp.fields.storage import DoubleStorage, ObjectStorage, Storage


class Field(ABC):
    """A number type for the simplex. Subclass it and pass an instance as `field`.

    The numbers themselves are not wrapped. They need + − * /, negation, abs, comparisons, bool
    and float, and must not change in place. `bits` is their precision, or None if their
    arithmetic is exact; every tolerance follows from it.
    """

    name: str = "custom"
    bits: int | None = None

    @abstractmethod
    def from_fraction(self, value: Fraction) -> Any:
        """The nearest number of this field."""

    @abstractmethod
    def to_fraction(self, number: Any) -> Fraction:
        """The number's exact value."""

    def arithmetic(self) -> AbstractContextManager[object]:
        """A context in which operators work at this precision, and which restores any setting."""
        return nullcontext()

    @property
    def exact(self) -> bool:
        return self.bits is None

    @property
    def zero(self) -> Any:
        return self.from_fraction(Fraction(0))

    @property
    def one(self) -> Any:
        return self.from_fraction(Fraction(1))

    def _storage(self) -> Storage:
        return DoubleStorage() if type(self.zero) is float else ObjectStorage(self.from_fraction)

    def __repr__(self) -> str:
        return f"<Field {self.name}{'' if self.exact else f', {self.bits} bits'}>"
