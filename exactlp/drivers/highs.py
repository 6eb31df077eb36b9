"""HiGHS as the oracle. It runs in a thread of its own, so that limits and Ctrl-C are heard."""

from __future__ import annotations

import threading
from typing import Any

import highspy
import numpy as np

from exactlp.drivers.oracle import FloatProblem, Guess
from exactlp.model.basis import AT_LOWER, AT_UPPER, BASIC, settle_states
from exactlp.model.claim import Claim
from exactlp.model.result import Status
from exactlp.model.types import Array
from exactlp.monitor import Monitor, Stopped

_SECONDS_BETWEEN_POLLS = 0.05
_SECONDS_TO_STOP = 0.5
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "small_matrix_value": 1e-12,  # the least it allows; smaller entries are dropped
    "large_matrix_value": 1e100,
    "infinite_bound": 1e100,
    "infinite_cost": 1e100,
}
_STATUSES = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: Status.UNBOUNDED,
    highspy.HighsModelStatus.kTimeLimit: Status.LIMIT,
    highspy.HighsModelStatus.kIterationLimit: Status.LIMIT,
    highspy.HighsModelStatus.kInterrupt: Status.LIMIT,
}
_BASIS_STATUSES = [
    highspy.HighsBasisStatus.kBasic,
    highspy.HighsBasisStatus.kLower,
    highspy.HighsBasisStatus.kUpper,
    highspy.HighsBasisStatus.kZero,
]


def highs_oracle(floats: FloatProblem, start: Array | None, monitor: Monitor) -> Guess | None:
    run = _Run(floats, start, monitor)
    before = monitor.iterations
    try:
        run.thread.start()
        while not run.finished.wait(_SECONDS_BETWEEN_POLLS):
            monitor.iterations = before + run.iterations
            monitor.poll()
    except (Stopped, KeyboardInterrupt) as stop:
        # HiGHS cannot be stopped inside its presolve; the thread then ends on its own, later.
        run.cancelled = True
        monitor.stop(stop)
        run.finished.wait(_SECONDS_TO_STOP)
    finally:
        run.cancelled = True
        monitor.iterations = before + run.iterations
    return run.guess


class _Run:
    def __init__(self, floats: FloatProblem, start: Array | None, monitor: Monitor) -> None:
        self._floats = floats
        self._start = start
        self._count = len(floats.cost)
        # A solve that cycles must end too.
        self._most_iterations = int(min(monitor.iterations_left, 20_000 + 50 * len(floats.lower)))
        self.iterations = 0
        self.cancelled = False
        self.guess: Guess | None = None
        self.finished = threading.Event()
        self.thread = threading.Thread(target=self._work, name="exactlp-highs")

    def _work(self) -> None:
        try:
            self.guess = self._solve()
        except Exception:  # no guess; the later stages need none
            self.guess = None
        finally:
            self.finished.set()

    def _solve(self) -> Guess | None:
        highs = self._load()
        if highs is None:
            return None
        status = self._run(highs)
        if status not in (Status.OPTIMAL, Status.LIMIT) and self._start is None:
            witness = self._witness(highs, status)
            if witness is None:  # a verdict of the presolve comes with no basis
                highs.clearSolver()
                highs.setOptionValue("presolve", "off")
                status = self._run(highs)
        return self._read(highs, status)

    def _load(self) -> Any:
        floats, count = self._floats, self._count
        highs = highspy._core._Highs()  # the subclass `Highs` adds only a modelling layer
        for option, value in _OPTIONS.items():
            highs.setOptionValue(option, value)
        loaded = highs.passModel(
            count,
            len(floats.lower) - count,
            len(floats.values),
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            floats.cost,
            floats.lower[:count],
            floats.upper[:count],
            floats.lower[count:],
            floats.upper[count:],
            floats.starts.astype(np.int32),
            floats.rows.astype(np.int32),
            floats.values,
            np.zeros(count, dtype=np.int32),
        )
        if loaded == highspy.HighsStatus.kError:
            return None
        if self._start is not None:
            basis = highspy.HighsBasis()
            statuses = [_BASIS_STATUSES[state] for state in self._start.tolist()]
            basis.col_status, basis.row_status = statuses[:count], statuses[count:]
            basis.alien = True  # HiGHS then repairs it if it is singular
            highs.setBasis(basis)
            highs.setOptionValue("simplex_strategy", 0)  # primal, if the basis is feasible
        highs.setCallback(self._report, None)
        highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
        return highs

    def _report(self, kind: Any, message: str, output: Any, reply: Any, data: Any) -> None:
        self.iterations = max(self.iterations, output.simplex_iteration_count)
        reply.user_interrupt = self.cancelled

    def _run(self, highs: Any) -> Status:
        before = self.iterations
        highs.setOptionValue("simplex_iteration_limit", max(self._most_iterations - before, 0))
        highs.run()
        self.iterations = before + max(highs.getInfoValue("simplex_iteration_count")[1], 0)
        return _STATUSES.get(highs.getModelStatus(), Status.APPROXIMATE)

    def _read(self, highs: Any, status: Status) -> Guess | None:
        floats, solution = self._floats, highs.getSolution()
        basic = self._basic(highs)
        if basic is None:
            return None
        levels = np.array(solution.col_value + solution.row_value)
        weights = np.array(solution.row_dual)
        with np.errstate(all="ignore"):
            at_upper = levels - floats.lower > floats.upper - levels
        # Bounds that differ only beyond double precision: the reduced cost tells which holds.
        if (fixed := floats.lower == floats.upper).any():
            reduced = np.concatenate([solution.col_dual, weights])
            at_upper[fixed] = reduced[fixed] < 0
        states = np.where(basic, BASIC, np.where(at_upper, AT_UPPER, AT_LOWER))
        states = settle_states(states, np.isfinite(floats.lower), np.isfinite(floats.upper))
        claim = Claim(status, states, self._witness(highs, status))
        return Guess(claim, levels[: self._count], weights)

    def _basic(self, highs: Any) -> Array | None:
        if not highs.getBasis().valid:
            return None
        status, heading = highs.getBasicVariables()  # a row i appears as −1 − i
        if status == highspy.HighsStatus.kError:
            return None
        basic = np.zeros(len(self._floats.lower), dtype=bool)
        basic[np.where(heading < 0, self._count - 1 - heading, heading)] = True
        return basic

    def _witness(self, highs: Any, status: Status) -> dict[int, int] | None:
        """A ray is ±1 at its witness, and about 0 at the other basic or nonbasic positions."""
        floats, count = self._floats, self._count
        if status not in (Status.INFEASIBLE, Status.UNBOUNDED):
            return None
        dual = status is Status.INFEASIBLE
        exists = (highs.getDualRayExist() if dual else highs.getPrimalRayExist())[1]
        basic = self._basic(highs) if exists else None
        if basic is None:
            return None
        ray = np.asarray((highs.getDualRay() if dual else highs.getPrimalRay())[2])
        columns = np.arange(count).repeat(np.diff(floats.starts))
        if dual:
            whole = [-np.bincount(columns, floats.values * ray[floats.rows], count), ray]
        else:
            whole = [
                ray,
                np.bincount(floats.rows, floats.values * ray[columns], len(basic) - count),
            ]
        entries = np.concatenate(whole) * (basic == dual)
        position = int(np.abs(entries).argmax())
        return {position: 1 if entries[position] > 0 else -1}
