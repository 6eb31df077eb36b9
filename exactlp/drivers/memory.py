"""The last few proofs, for a model that comes back to earlier data, as when an edit is undone."""

from __future__ import annotations

import time
from collections.abc import Callable

import numpy as np

from exactlp.drivers.prover import Prover, checked
from exactlp.model.matrix import Matrix
from exactlp.model.pooled import Pooled
from exactlp.model.problem import Problem
from exactlp.model.result import Result, Stats
from exactlp.monitor import Stopped

_CAPACITY = 4


class Memory:
    """Proved results, the one most recently used first."""

    def __init__(self) -> None:
        self._results: list[Result] = []

    def answer(self, prover: Prover, solve: Callable[[], Result]) -> Result:
        """An earlier answer for the same data, if the checker accepts it again, or else `solve`."""
        earlier = next((r for r in self._results if _same_data(r._problem, prover.problem)), None)
        result = None if earlier is None else recalled(earlier, prover)
        if result is None:
            result = solve()
        if result.certificate is not None:
            others = [each for each in self._results if each is not earlier]
            self._results = [result, *others][:_CAPACITY]
        return result

    def clear(self) -> None:
        self._results = []


def recalled(earlier: Result, prover: Prover) -> Result | None:
    """The earlier answer, if the checker accepts it for the prover's problem."""
    problem, monitor = prover.problem, prover.monitor
    try:
        with monitor.stage("recall") as stage:
            answer = checked(problem, earlier._answer)
            if answer is None:
                return None
            prover.record(stage, answer)
    except (Stopped, KeyboardInterrupt) as stop:
        monitor.stop(stop)  # the solve that follows ends at once, with the status "limit"
        return None
    stats = Stats(tuple(monitor.stages), seconds=time.perf_counter() - monitor.started)
    return Result(problem, answer, stats, earlier._remark_on)


def _same_data(old: Problem, new: Problem) -> bool:
    """Position by position. Names play no part."""
    return (
        (old.maximize, old.constant) == (new.maximize, new.constant)
        and _same_numbers(old.upper, new.upper)
        and _same_numbers(old.lower, new.lower)
        and _same_numbers(old.cost, new.cost)
        and _same_matrix(old.matrix, new.matrix)
    )


def _same_matrix(old: Matrix, new: Matrix) -> bool:
    return old is new or (
        np.array_equal(old.rows, new.rows)
        and np.array_equal(old.columns, new.columns)
        and _same_numbers(old.entries, new.entries)
    )


def _same_numbers(old: Pooled, new: Pooled) -> bool:
    if old is new:
        return True
    # The masks tell most edits at once.
    return (
        np.array_equal(old.finite, new.finite)
        and np.array_equal(old.nonzero, new.nonzero)
        and not len(old.differences(new))
    )
