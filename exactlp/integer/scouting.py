"""When HiGHS gets a turn to look for points. What it finds is confirmed exactly."""

from __future__ import annotations

import time
from collections.abc import Callable

from exactlp.data.float_problem import FloatProblem
from exactlp.data.split import split_pooled
from exactlp.highs.oracle import default_oracle
from exactlp.integer.formulation import Formulation
from exactlp.integer.incumbent import Incumbent
from exactlp.monitor import Monitor
from exactlp.tuning import TUNING


class Scouting:
    """It gets a share of the time, which shrinks as its last find grows old."""

    def __init__(self, formulation: Formulation, incumbent: Incumbent, monitor: Monitor) -> None:
        self._incumbent = incumbent
        self._monitor = monitor
        self._started = time.perf_counter()
        self._spent = self._spent_at_last_find = 0.0
        self._scout = None
        if formulation.suits_doubles() and default_oracle() is not None:
            from exactlp.highs.scout import Scout

            lp, (lower, upper) = formulation.lp, formulation.bounds()
            values, cost = (split_pooled(part).doubles() for part in (lp.matrix.entries, lp.cost))
            floats = FloatProblem(
                lp.matrix.column_starts, lp.matrix.rows, values, cost, lower, upper
            )
            self._scout = Scout(floats, formulation.integer, monitor)

    @property
    def has_ended(self) -> bool:
        """Its best point is then most likely the optimum."""
        return self._scout is None and self._incumbent.point is not None and self._spent > 0

    def find_a_first_point(self, root_seconds: float) -> None:
        least = TUNING.first_scouting + root_seconds
        self._take_turn(least)
        while self._scout and self._incumbent.point is None and self._spent < 4 * least:
            self._take_turn(least)

    def take_turn_if_due(self, cores: int, meanwhile: Callable[[], None]) -> None:
        """While it finds points, its share is of all the cores' time."""
        is_stale = self._spent > TUNING.stale_scouting * (
            self._spent_at_last_find + TUNING.first_scouting
        )
        share = min(TUNING.scouting_share * cores, TUNING.most_scouting_share)
        if is_stale and self._incumbent.point is not None:
            share = TUNING.scouting_share / 3
        owed = share * (time.perf_counter() - self._started) - self._spent
        if owed > TUNING.first_scouting / 2:
            self._take_turn(owed / (1 - share), meanwhile)

    def _take_turn(self, seconds: float, meanwhile: Callable[[], None] = lambda: None) -> None:
        if self._scout is None:
            return
        started = time.perf_counter()
        points = self._scout.run_for(seconds, meanwhile)
        self._spent += time.perf_counter() - started
        if self._scout.has_ended:
            self.close()
        if any(map(self._incumbent.offer, reversed(points[-3:]))):
            self._spent_at_last_find = self._spent

    def close(self) -> None:
        if self._scout is not None:
            self._scout.close()
        self._scout = None
