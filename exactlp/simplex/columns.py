"""A share of the columns, with everything that is kept for each: the unit of parallel pricing."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from exactlp.linalg.lines import Packed
from exactlp.model.matrix import group_members, group_starts
from exactlp.model.types import Array
from exactlp.simplex.arithmetic import ROUGH_LIMIT, Arithmetic, rough, rough_number
from exactlp.simplex.form import StandardForm
from exactlp.simplex.ratio import Breakpoints, shortlist

_TERMS_OF_A_LONG_SUM = 3


class Exchange(NamedTuple):
    """A basis change, as far as the columns are concerned."""

    entering: int
    leaving: int
    step: Any  # each reduced cost falls by this times its entry in the pivot row
    leaving_can_rise: bool
    leaving_can_fall: bool
    flips: Array
    multiples: dict[int, Any]  # for each other row held: the multiple of the pivot row to add


class Candidate(NamedTuple):
    """A column that would improve the objective. The least one is the best."""

    rank: float
    position: int
    reduced_cost: Any
    weight: float


@dataclass
class Columns:
    """The positions `offset`, `offset + stride`, ... Arrays are by local index.

    `reduced` is dⱼ = cⱼ − y·aⱼ for the nonbasic columns that can move, and stale for the others.
    `rows` holds pivot rows αⱼ = π·aⱼ by their basic position; `exchange` keeps both current.
    Each column's sums run in row order whatever the share, so shares do not affect rounding.
    """

    offset: int
    stride: int
    starts: Array  # the entries are stored by row
    members: Array
    values: Array
    reduced: Array
    can_rise: Array
    can_fall: Array
    boxed: Array
    spans: Array
    weights: Array
    rows: dict[int, Packed] = field(default_factory=dict)
    rows_priced: int = 0
    arithmetic: Arithmetic = field(init=False)

    @classmethod
    def whole(cls, form: StandardForm) -> Columns:
        order = form.entry_rows.argsort(kind="stable")
        zeros, never = form.arithmetic.zeros(form.size), np.zeros(form.size, dtype=bool)
        starts = group_starts(form.entry_rows, form.row_count)
        entries = starts, form.entry_positions[order], form.entry_values[order]
        columns = cls(0, 1, *entries, zeros, never, never, never, zeros, np.ones(form.size))
        columns.arithmetic = form.arithmetic
        return columns

    def share(self, offset: int, stride: int) -> Columns:
        """A part of the whole, in its present state and without its arithmetic."""
        mine = self.members % stride == offset
        starts = np.concatenate([[0], mine.cumsum()])[self.starts]
        state = self.reduced, self.can_rise, self.can_fall, self.boxed, self.spans, self.weights
        entries = starts, self.members[mine] // stride, self.values[mine]
        reduced, rise, fall, boxed, spans, weights = (part[offset::stride].copy() for part in state)
        return Columns(offset, stride, *entries, reduced, rise, fall, boxed, spans, weights)

    def _own(self, whole: Array) -> Array:
        return whole[self.offset :: self.stride].copy()

    def _local(self, position: int) -> int | None:
        return position // self.stride if position % self.stride == self.offset else None

    def _products(self, vector: Packed, wanted: Array) -> Packed:
        """vector·aⱼ for the wanted columns (PRICE), touching only the rows that it uses."""
        indices, numbers = vector
        entries, sizes = group_members(self.starts, indices)
        members = self.members[entries]
        live = wanted[members].nonzero()[0]
        # A sum of long fractions takes a gcd for each term; over one denominator, one in all.
        long_sums = len(live) > _TERMS_OF_A_LONG_SUM * len(wanted)
        denominator = self.arithmetic.long_denominator(numbers) if long_sums else None
        if denominator is not None:
            numbers = numbers * denominator
        terms = self.values[entries[live]] * numbers.repeat(sizes)[live]
        members, sums = self.arithmetic.sum_by(members[live], terms, len(wanted))
        return members, sums if denominator is None else sums / denominator

    def reset(self, rise: Array, fall: Array, boxed: Array, spans: Array) -> None:
        self.can_rise, self.can_fall = self._own(rise), self._own(fall)
        self.boxed, self.spans = self._own(boxed), self._own(spans)

    def recompute(self, cost: Array, duals: Packed) -> None:
        self.reduced = self._own(cost)
        members, charges = self._products(duals, self.can_rise | self.can_fall)
        self.reduced[members] -= charges

    def _improving(self) -> Array:
        tolerance = self.arithmetic.feasibility
        rising, falling = self.can_rise.nonzero()[0], self.can_fall.nonzero()[0]
        rising = rising[self.reduced[rising] < -tolerance]
        return np.sort(np.concatenate([rising, falling[self.reduced[falling] > tolerance]]))

    def wrong_signs(self) -> Packed:
        """The positions that are not dual feasible, and their reduced costs."""
        members = self._improving()
        return members * self.stride + self.offset, self.reduced[members]

    def price(self, inverse_rows: dict[int, Packed]) -> None:
        movable = self.can_rise | self.can_fall
        self.rows = {basic: self._products(row, movable) for basic, row in inverse_rows.items()}
        self.rows_priced += len(inverse_rows)

    def breakpoints(self, leaving: int, above: bool, slope: Any) -> tuple[Breakpoints, int]:
        members, entries = self.rows[leaving]
        positive = entries > self.arithmetic.zero
        eligible = np.where(positive == above, self.can_rise[members], self.can_fall[members])
        members, entries = members[eligible], entries[eligible]
        sizes = np.abs(entries)
        if not self.arithmetic.exact:
            stable = sizes > self.arithmetic.pivot
            members, entries, sizes = members[stable], entries[stable], sizes[stable]
        steps = self.reduced[members] / (entries if above else -entries)
        positions = members * self.stride + self.offset
        points = Breakpoints(positions, steps, sizes, self.spans[members], self.boxed[members])
        return shortlist(points, slope, self.arithmetic)

    def flip(self, positions: Array) -> None:
        mine = positions[positions % self.stride == self.offset] // self.stride
        self.can_rise[mine], self.can_fall[mine] = self.can_fall[mine], self.can_rise[mine]

    def exchange(self, change: Exchange) -> None:
        members, entries = self.rows.pop(change.leaving)
        if len(change.flips):
            self.flip(change.flips)
        if (entering := self._local(change.entering)) is not None:
            self.can_rise[entering] = self.can_fall[entering] = False
        if (leaving := self._local(change.leaving)) is not None:
            self.can_rise[leaving] = change.leaving_can_rise
            self.can_fall[leaving] = change.leaving_can_fall
            self.reduced[leaving] = self.arithmetic.zero
            members = np.concatenate([members, [leaving]])
            entries = np.concatenate([entries, self.arithmetic.array([self.arithmetic.one])])
        if change.step:
            self.reduced[members] -= entries * change.step
        for basic, multiple in change.multiples.items():
            self.rows[basic] = self.arithmetic.add_multiple(
                self.rows[basic], multiple, (members, entries), len(self.reduced)
            )

    def best_candidate(self, bland: bool) -> Candidate | None:
        """CHUZC: the largest dⱼ²/weightⱼ, or under Bland's rule the first that improves."""
        members = self._improving()
        if not len(members):
            return None
        merits = np.zeros(1) if bland else rough(self.reduced[members]) ** 2 / self.weights[members]
        best = int(merits.argmax())
        member = int(members[best])
        position, weight = member * self.stride + self.offset, float(self.weights[member])
        return Candidate(-float(merits[best]), position, self.reduced.item(member), weight)

    def set_weights(self, weights: Array) -> None:
        self.weights = self._own(weights)

    def update_weights(self, leaving: int, pivot: Any, weight: float, cross: Packed | None) -> None:
        """Before `exchange`, given the entering column's weight w and κⱼ = αⱼ / pivot.

        Devex keeps max(wⱼ, κⱼ²w). Steepest edge has wⱼ − 2κⱼ aⱼ·v + κⱼ²w with the `cross` vector
        v = B⁻ᵀB⁻¹a_q, and is at least 1 + κⱼ² (Goldfarb and Reid).
        """
        members, entries = self.rows[leaving]
        inverse = rough_number(self.arithmetic.one / pivot)
        ratios = rough(rough(entries) * inverse)
        if cross is None:
            updated = np.maximum(self.weights[members], ratios**2 * weight)
        else:
            wanted, overlaps = np.zeros(len(self.weights), dtype=bool), np.zeros(len(self.weights))
            wanted[members] = True
            touched, products = self._products(cross, wanted)
            overlaps[touched] = rough(products)
            updated = self.weights[members] + ratios * (ratios * weight - 2 * overlaps[members])
            updated = np.maximum(updated, 1 + ratios**2)
        self.weights[members] = np.minimum(updated, ROUGH_LIMIT)
        if (local := self._local(leaving)) is not None:
            self.weights[local] = min(max(weight * inverse**2, 1.0), ROUGH_LIMIT)
