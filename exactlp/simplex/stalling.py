"""What a phase does when its pivots stop improving the objective."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from exactlp.kernels.thresholds import (
    MOST_TROUBLES,
    MOST_VISITS,
    PIVOTS_PER_POSITION,
    SPARE_PIVOTS,
    STALLS_BEFORE_BLAND,
    STALLS_BEFORE_PERTURBING,
    STALLS_BEFORE_PERTURBING_AGAIN,
)
from exactlp.model.types import Array
from exactlp.monitor import Monitor

if TYPE_CHECKING:
    from exactlp.kernels.scalar import Number


class GaveUp(Exception):
    """The precision does not carry the simplex any further."""


class StallGuard:
    """Counts one phase's pivots.

    In an exact field a phase ends: it perturbs at most once, a pivot with a nonzero step strictly
    improves the objective, and a long run of zero steps is continued under Bland's rule, which
    cannot cycle. In an inexact field a phase has a budget instead.
    """

    def __init__(self, monitor: Monitor, exact: bool, size: int, may_perturb: bool) -> None:
        self._monitor = monitor
        self._exact = exact
        self._may_perturb = may_perturb
        self._pivots_left = SPARE_PIVOTS + PIVOTS_PER_POSITION * size
        self._stalls = self._stalls_in_a_row = self._troubles = 0
        self._best: Number | None = None
        self._visits: Counter[int] = Counter()
        self.bland = False

    def wants_perturbation(self) -> bool:
        stuck = not self._exact and self._stalls_in_a_row >= STALLS_BEFORE_PERTURBING_AGAIN
        if not (stuck or (self._may_perturb and self._stalls >= STALLS_BEFORE_PERTURBING)):
            return False
        self._may_perturb, self._stalls_in_a_row = False, 0
        return True

    def count_pivot(self, improved: bool) -> None:
        self._monitor.count_iteration()
        self._stalls += not improved
        self._stalls_in_a_row = 0 if improved else self._stalls_in_a_row + 1
        self.bland = self._exact and self._stalls_in_a_row >= STALLS_BEFORE_BLAND
        self._pivots_left -= 1
        if self._pivots_left < 0 and not self._exact:
            raise GaveUp("the pivots do not end")

    def count_visit(self, states: Array) -> None:
        """Call at each refactorisation. Rounding can lead the pivots round in a circle."""
        basis = hash(states.tobytes())
        self._visits[basis] += 1
        if self._visits[basis] > MOST_VISITS and not self._exact:
            raise GaveUp("the pivots go round in a circle")

    def count_trouble(self, gain: Number) -> None:
        """An inaccurate pivot, which is put up with while `gain` reaches new heights."""
        if self._best is None or gain > self._best:
            self._best, self._troubles = gain, 0
        self._troubles += 1
        if self._troubles > MOST_TROUBLES:
            raise GaveUp("the pivots are inaccurate")
