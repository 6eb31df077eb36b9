"""The basis matrix B: which position sits in which slot, and its factorisation."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from exactlp.linalg.lines import Packed, Spread
from exactlp.linalg.lu import Factorization
from exactlp.model.matrix import group_members
from exactlp.model.types import Array
from exactlp.simplex.form import StandardForm

_FEWEST_UPDATES = 20
_MOST_UPDATES = 200
_GROWTH, _GROWTH_IN_DOUBLES = 0.5, 4  # solves in doubles are cheap beside an elimination
_ROWS_PER_UPDATE = 20  # a larger basis costs more to factor, and so is kept for longer


class Column(NamedTuple):
    """B⁻¹aⱼ by slot and by basic position, and the spike that would put j into the basis."""

    position: int
    by_slot: Spread
    basics: Array
    values: Array
    spike: Packed


class BasisFactors:
    """`refactor` renumbers the slots, so nothing indexed by slot survives it."""

    def __init__(self, form: StandardForm, basic: Array, poll: Callable[[], None]) -> None:
        self._form = form
        self._poll = poll
        self._unit = form.arithmetic.array([form.arithmetic.one])
        self._most_updates = max(_MOST_UPDATES, form.row_count // _ROWS_PER_UPDATE)
        self._growth = _GROWTH_IN_DOUBLES if form.arithmetic.dtype == float else _GROWTH
        self.head = basic.nonzero()[0]
        self.slot_of = np.zeros(form.size, dtype=np.intp)
        self.refactor()

    def refactor(self) -> None:
        """Dependent columns are dropped, and slacks cover the rows that they leave."""
        form, arithmetic = self._form, self._form.arithmetic
        columns = [form.columns[position] for position in self.head.tolist()]
        self.lu = Factorization(
            columns,
            form.row_count,
            -arithmetic.one,
            arithmetic.dtype,
            arithmetic.pivoting,
            self._poll,
        )
        head = form.variable_count + np.arange(form.row_count)
        head[self.lu.slots] = self.head[self.lu.kept]
        self.head = head
        self.slot_of[head] = np.arange(form.row_count)
        self._inaccurate = False

    @property
    def fresh(self) -> bool:
        return self.lu.updates == 0

    @property
    def worn(self) -> bool:
        """Whether new factors are due: for accuracy, for their fill, or for their age."""
        lu = self.lu
        filled = lu.updates >= _FEWEST_UPDATES and lu.added_entries > self._growth * lu.entries
        return self._inaccurate or filled or lu.updates >= self._most_updates

    def row(self, position: int) -> Packed:
        """The row of B⁻¹ for a basic position (BTRAN)."""
        return self.lu.solve_transposed((self.slot_of[position : position + 1], self._unit))

    def column(self, position: int) -> Column:
        """FTRAN."""
        form = self._form
        entries = slice(form.starts[position], form.starts[position + 1])
        vector = self.lu.spike((form.entry_rows[entries], form.entry_values[entries]))
        spike = vector.packed()
        slots, values = self.lu.finish(vector).packed()
        return Column(position, vector, self.head[slots], values, spike)

    def combination(self, positions: Array, amounts: Array) -> Packed:
        """B⁻¹ Σ amountⱼ aⱼ, as basic positions and values."""
        form = self._form
        entries, sizes = group_members(form.starts, positions)
        terms = form.entry_values[entries] * amounts.repeat(sizes)
        return self.solve(form.arithmetic.sum_by(form.entry_rows[entries], terms, form.row_count))

    def solve(self, side: Packed) -> Packed:
        """B⁻¹ side, as basic positions and values."""
        slots, values = self.lu.solve(side)
        return self.head[slots], values

    def duals(self, cost: Array) -> Packed:
        """B⁻ᵀc_B."""
        return self.lu.solve_transposed((np.arange(len(self.head)), cost[self.head]))

    def pivot_of(self, column: Column, leaving: int) -> Any:
        return column.by_slot.get(int(self.slot_of[leaving]), self._form.arithmetic.zero)

    def exchange(self, column: Column, leaving: int) -> None:
        slot, pivot = int(self.slot_of[leaving]), self.pivot_of(column, leaving)
        change = self.lu.replace(slot, column.spike)
        self._inaccurate |= abs(change - pivot) > self._form.arithmetic.agreement * abs(pivot)
        self.head[slot] = column.position
        self.slot_of[column.position] = slot
