"""The basis matrix B: which position sits in which slot, and its factorisation."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from exactlp.linalg.lu import Factorization
from exactlp.linalg.sparse import Sparse, add_multiple
from exactlp.model.types import Array
from exactlp.simplex.form import StandardForm

_FEWEST_UPDATES = 20
_MOST_UPDATES = 200
_ROWS_PER_UPDATE = 20  # a larger basis costs more to factor, and so is kept for longer


class Column(NamedTuple):
    """B⁻¹aⱼ by slot and by basic position, and the spike that would put j into the basis."""

    position: int
    by_slot: Sparse
    basics: Array
    values: Array
    spike: Sparse


class BasisFactors:
    """`refactor` renumbers the slots, so nothing indexed by slot survives it."""

    def __init__(self, form: StandardForm, basic: Array, poll: Callable[[], None]) -> None:
        self._form = form
        self._poll = poll
        self._most_updates = max(_MOST_UPDATES, form.row_count // _ROWS_PER_UPDATE)
        self.head = basic.nonzero()[0]
        self.slot_of = np.zeros(form.size, dtype=np.intp)
        self.refactor()

    def refactor(self) -> None:
        """Dependent columns are dropped, and slacks cover the rows that they leave."""
        form, arithmetic = self._form, self._form.arithmetic
        columns = [form.columns[position] for position in self.head.tolist()]
        self.lu = Factorization(
            columns, form.row_count, -arithmetic.one, arithmetic.pivoting, self._poll
        )
        head = form.variable_count + np.arange(form.row_count)
        head[list(self.lu.slots.values())] = self.head[list(self.lu.slots)]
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
        filled = lu.updates >= _FEWEST_UPDATES and 2 * lu.added_entries > lu.entries
        return self._inaccurate or filled or lu.updates >= self._most_updates

    def row(self, position: int) -> Sparse:
        """The row of B⁻¹ for a basic position (BTRAN)."""
        return self.lu.solve_transposed({int(self.slot_of[position]): self._form.arithmetic.one})

    def column(self, position: int) -> Column:
        """FTRAN."""
        spike = self.lu.spike(self._form.columns[position])
        by_slot = self.lu.finish(spike)
        slots, values = self._form.arithmetic.unpack(by_slot)
        return Column(position, by_slot, self.head[slots], values, spike)

    def combination(self, positions: Array, amounts: Array) -> tuple[Array, Array]:
        """B⁻¹ Σ amountⱼ aⱼ, as basic positions and values."""
        total: Sparse = {}
        for position, amount in zip(positions.tolist(), amounts.tolist()):
            add_multiple(total, amount, self._form.columns[position])
        return self.solve(total)

    def solve(self, side: Sparse) -> tuple[Array, Array]:
        """B⁻¹ side, as basic positions and values."""
        slots, values = self._form.arithmetic.unpack(self.lu.solve(side))
        return self.head[slots], values

    def duals(self, cost: Array) -> Sparse:
        """B⁻ᵀc_B."""
        return self.lu.solve_transposed(
            {slot: value for slot, value in enumerate(cost[self.head].tolist()) if value}
        )

    def pivot_of(self, column: Column, leaving: int) -> Any:
        return column.by_slot.get(int(self.slot_of[leaving]), self._form.arithmetic.zero)

    def exchange(self, column: Column, leaving: int) -> None:
        slot = int(self.slot_of[leaving])
        pivot = column.by_slot[slot]
        change = self.lu.replace(slot, column.spike)
        self._inaccurate |= abs(change - pivot) > self._form.arithmetic.agreement * abs(pivot)
        self.head[slot] = column.position
        self.slot_of[column.position] = slot
