"""Exact answers for a sequence of problems, each from the last one's basis and factorisation."""

from __future__ import annotations

import numpy as np

from exactlp.drivers.options import Options
from exactlp.drivers.prover import Prover
from exactlp.drivers.strategy import run
from exactlp.model.basis import settle_states
from exactlp.model.problem import Problem
from exactlp.model.result import Result, Status
from exactlp.model.types import Array
from exactlp.monitor import Monitor


class Resolver:
    def __init__(self) -> None:
        self._last: Prover | None = None
        self._likely_to_hold = False

    def solve(self, problem: Problem, monitor: Monitor, start: Array | None = None) -> Result:
        """The old basis is tested at once if it held last time, or if the oracle was no help."""
        last = self._last
        if start is None and last is not None and last.states is not None:
            start = settle_states(last.states, problem.lower.finite, problem.upper.finite)
        prover = Prover(problem, monitor, start, last)
        result = run(
            prover, Options(workers=1), test_first=self._likely_to_hold and start is not None
        )
        if result.status is Status.OPTIMAL:
            held = (
                start is not None
                and prover.states is not None
                and np.array_equal(start, prover.states)
            )
            self._likely_to_hold = held or result.stats.stages[-1].name != "oracle"
        # The basis of an optimum is the better start when the data come back.
        if result.status is Status.OPTIMAL or last is None:
            self._last = prover
        return result
