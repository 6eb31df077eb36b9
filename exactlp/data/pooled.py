"""Long sequences of rationals with few distinct values, which is what models are made of."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from exactlp.data.caching import cached_property, is_cached
from exactlp.data.numbers import ZERO
from exactlp.data.types import Array, Rational
from exactlp.data.vector import Vector, object_array

_LONGEST_PATCHED_DENOMINATOR = 1024  # bits; past it, Vector decides whether a common one pays
_SMALL_POOL = 50  # up to here it is quicker to derive afresh than to patch


def renumber(codes: Array, count: int) -> tuple[Array, Array]:
    """The distinct codes, all below `count`, and each code's place among them."""
    present = np.zeros(count, dtype=bool)
    present[codes] = True
    used = present.nonzero()[0]
    place = np.empty(count, dtype=np.intp)
    place[used] = np.arange(len(used))
    return used, place[codes]


class Pooled:
    """Entry i is `pool[codes[i]]`, so a conversion is done once per value. Never modified.

    None stands for an infinite bound. The pool may hold a value twice.
    """

    _distinct = 0  # how long the pool was when `gathered` last merged its repeated values
    split: tuple[Array, Array] | None = None  # `split.py` keeps the pool's doubles here

    def __init__(self, pool: list[Rational | None], codes: Array) -> None:
        self.pool = pool
        self.codes = codes

    def __reduce__(self) -> tuple[Any, ...]:
        return Pooled, (self.pool, self.codes)

    @classmethod
    def of(cls, values: Sequence[Rational | None]) -> Pooled:
        places: dict[Rational | None, int] = {}
        codes = [places.setdefault(value, len(places)) for value in values]
        return cls(list(places), np.array(codes, dtype=np.intp))

    @classmethod
    def filled(cls, value: Rational | None, size: int) -> Pooled:
        return cls([value], np.zeros(size, dtype=np.intp))

    @classmethod
    def joined(cls, parts: Iterable[Pooled]) -> Pooled:
        pool: list[Rational | None] = []
        codes = []
        for part in parts:
            codes.append(part.codes + len(pool))
            pool += part.pool
        return cls(pool, np.concatenate(codes))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, index: int) -> Rational:
        """The entry, which is None if it is infinite."""
        return self.pool[self.codes.item(index)]

    def at(self, positions: Array) -> list[Rational]:
        """These entries, in time that does not depend on the others."""
        return list(map(self.pool.__getitem__, self.codes[positions].tolist()))

    def take(self, selection: Array | slice) -> Pooled:
        """The selected entries, with a pool of only the values they use."""
        used, codes = renumber(self.codes[selection], len(self.pool))
        taken = Pooled([self.pool[code] for code in used.tolist()], codes)
        if self.split is not None:
            taken.split = self.split[0][used], self.split[1][used]
        return taken

    def replaced(self, positions: Array | Sequence[int], values: Pooled) -> Pooled:
        codes = self.codes.copy()
        codes[positions] = values.codes + len(self.pool)
        return Pooled(self.pool + values.pool, codes).take(slice(None))

    def gathered(self, more: Pooled, sources: Array) -> Pooled:
        """The entries at `sources` of these followed by `more`.

        The pool keeps only what is used, and what was already derived from it is patched.
        """
        codes = np.concatenate([self.codes, more.codes + len(self.pool)])[sources]
        used, codes = renumber(codes, len(self.pool) + len(more.pool))
        pool = object_array(self.pool + more.pool)[used].tolist()
        distinct = min(self._distinct or len(self.pool), len(pool))
        if len(pool) > 2 * distinct + 16:  # so seldom that each added value pays for it
            merged = Pooled.of(pool)
            new = Pooled(merged.pool, merged.codes[codes])
            new._distinct = len(merged.pool)
            return new
        new = Pooled(pool, codes)
        new._distinct = distinct
        for mask in ("finite", "nonzero"):
            if is_cached(self, mask) and len(pool) > _SMALL_POOL:
                both = np.concatenate([getattr(self, mask), getattr(more, mask)])
                setattr(new, mask, both[sources])
        if is_cached(self, "pool_vector") and len(pool) > _SMALL_POOL:
            vector = _reduced(self.pool_vector.followed_by(more.pool_vector).take(used))
            if vector is not None:
                new.pool_vector = vector
        return new

    def patched(self, positions: Array, values: list[Rational | None]) -> Pooled:
        """With other values at these distinct positions."""
        if len(self.pool) <= _SMALL_POOL:
            # An edit often needs just the values that are there, and the pool can then be shared.
            places = dict(zip(self.pool, range(len(self.pool))))
            codes = self.codes.copy()
            codes[positions] = [places.get(value, len(self.pool)) for value in values]
            counts = np.bincount(codes)
            if len(counts) == len(self.pool) == np.count_nonzero(counts):
                new = Pooled(self.pool, codes)
                new.split, new.pool_vector = self.split, self.pool_vector
                return new
        sources = np.arange(len(self))
        sources[positions] = len(self) + np.arange(len(values))
        return self.gathered(Pooled.of(values), sources)

    def differences(self, other: Pooled) -> Array:
        """The positions at which the other, which is as long, has another value."""
        if other is self:
            return self.codes[:0]
        if other.pool is self.pool:
            suspects = (self.codes != other.codes).nonzero()[0]
        else:
            # An edit leaves most entries the same objects, and those need no comparing.
            suspects = (self._identities != other._identities).nonzero()[0]
        differs = list(map(operator.ne, self.at(suspects), other.at(suspects)))
        positions: Array = suspects if all(differs) else suspects[differs]
        return positions

    @cached_property
    def _identities(self) -> Array:
        identities: Array = np.fromiter(map(id, self.pool), np.uintp, len(self.pool))[self.codes]
        return identities

    def negated(self) -> Pooled:
        return Pooled([None if value is None else -value for value in self.pool], self.codes)

    def objects(self) -> Array:
        values: Array = object_array(self.pool)[self.codes]
        return values

    def tolist(self) -> list[Rational | None]:
        values: list[Rational | None] = self.objects().tolist()
        return values

    @cached_property
    def finite(self) -> Array:
        mask: Array = np.array([value is not None for value in self.pool], dtype=bool)[self.codes]
        return mask

    @cached_property
    def nonzero(self) -> Array:
        """Which entries are finite and not zero."""
        mask: Array = np.fromiter(map(bool, self.pool), bool, len(self.pool))[self.codes]
        return mask

    @cached_property
    def pool_vector(self) -> Vector:
        return Vector.from_rationals([value or ZERO for value in self.pool])

    @cached_property
    def vector(self) -> Vector:
        """The entries over one denominator, with zero for an infinite one."""
        return self.pool_vector.take(self.codes)


def _reduced(vector: Vector) -> Vector | None:
    """Over the least denominator, so that a value that has gone leaves no trace in it."""
    numerators = vector.numerators.tolist()
    long = vector.denominator.bit_length() > _LONGEST_PATCHED_DENOMINATOR
    if long or not vector.is_integral():
        return None
    common = math.gcd(vector.denominator, *numerators)
    if common == 1:
        return vector
    return Vector(vector.numerators // common, vector.denominator // common)
