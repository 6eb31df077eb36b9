"""HiGHS as the oracle. It runs in a thread of its own, so that limits and Ctrl-C are heard."""

from __future__ import annotations

import math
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
from exactlp.parallel.threads import Job

_SECONDS_BETWEEN_POLLS = 0.05
_SECONDS_TO_STOP = 0.5
_TINY = 200  # entries, up to which the presolve and a thread cost more than the solve
_Highs = highspy._core._Highs  # the subclass `Highs` adds only a modelling layer
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve_rule_off": 1 << 10,  # the search for dependent equations: slow, and deaf to Ctrl-C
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
    """The dual simplex. After a while the interior-point method races it on a second core."""
    before, decided = monitor.iterations, threading.Event()
    runs = [_Run(floats, start, monitor, decided)]
    if len(floats.values) + len(floats.lower) <= _TINY and _has_no_scheduler():
        try:
            return runs[0].solve()
        finally:
            _Highs.resetGlobalScheduler(False)
            monitor.iterations += runs[0].iterations
    jobs = [Job(runs[0].solve)]
    may_race = start is None and monitor.cores > 1 and monitor.iterations_left == math.inf
    try:
        while not decided.wait(_SECONDS_BETWEEN_POLLS):
            monitor.iterations = before + runs[0].iterations
            monitor.poll()
            if may_race and len(runs) == 1:
                runs.append(_Run(floats, start, monitor, decided))
                jobs.append(Job(runs[1].solve_from_inside))
    except (Stopped, KeyboardInterrupt) as stop:
        decided.set()
        monitor.stop(stop)
        if not jobs[0].wait(_SECONDS_TO_STOP):  # its presolve does not listen; it ends on its own
            return None
    finally:
        decided.set()
        monitor.iterations = before + runs[0].iterations
    return jobs[-1 if runs[-1].succeeded else 0].result()


def _has_no_scheduler() -> bool:
    """HiGHS fixes a thread's number of threads at its first run there, for the user's runs too.

    So the caller's thread is used only if it can be left as it was. Older versions do not tell.
    """
    return (
        hasattr(_Highs, "getThreadSchedulerNumThreads")
        and not _Highs.getThreadSchedulerNumThreads()
    )


class _Run:
    """Sets `decided` when it has an answer, and gives up when someone else has set it."""

    def __init__(
        self, floats: FloatProblem, start: Array | None, monitor: Monitor, decided: threading.Event
    ) -> None:
        self._floats = floats
        self._start = start
        self._count = len(floats.cost)
        self._presolved = start is None and len(floats.values) > _TINY
        # A solve that cycles must end too.
        self._most_iterations = int(min(monitor.iterations_left, 20_000 + 50 * len(floats.lower)))
        self.iterations = 0
        self.succeeded = False
        self._decided = decided

    def solve(self) -> Guess | None:
        try:
            highs = self._load()
            status = self._run(highs)
            unproved = status not in (Status.OPTIMAL, Status.LIMIT) and self._presolved
            if unproved and self._witness(highs, status) is None:
                highs.clearSolver()  # a verdict of the presolve comes with no basis
                highs.setOptionValue("presolve", "off")
                status = self._run(highs)
            return self._read(highs, status)
        finally:
            self._decided.set()

    def solve_from_inside(self) -> Guess | None:
        highs = self._load()
        highs.setOptionValue("solver", "ipm")
        highs.startCallback(highspy.cb.HighsCallbackType.kCallbackIpmInterrupt)
        guess = self._read(highs, Status.OPTIMAL) if self._run(highs) is Status.OPTIMAL else None
        if guess is not None:
            self.succeeded = True
            self._decided.set()
        return guess

    def _load(self) -> Any:
        floats, count = self._floats, self._count
        highs = _Highs()
        for option, value in _OPTIONS.items():
            highs.setOptionValue(option, value)
        highs.setOptionValue("presolve", "on" if self._presolved else "off")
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
            raise ValueError("HiGHS refuses the model")
        if self._start is not None:
            basis = highspy.HighsBasis()
            statuses = [_BASIS_STATUSES[state] for state in self._start.tolist()]
            basis.col_status, basis.row_status = statuses[:count], statuses[count:]
            basis.alien = True  # HiGHS then repairs it if it is singular
            highs.setBasis(basis)
            highs.setOptionValue("simplex_strategy", 0)  # primal, if the basis is feasible
        if len(floats.values) > _TINY:
            highs.setCallback(self._report, None)
            highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
        return highs

    def _report(self, kind: Any, message: str, output: Any, reply: Any, data: Any) -> None:
        self.iterations = max(self.iterations, output.simplex_iteration_count)
        reply.user_interrupt = self._decided.is_set()

    def _run(self, highs: Any) -> Status:
        before = self.iterations
        highs.setOptionValue("simplex_iteration_limit", max(self._most_iterations - before, 0))
        highs.run()
        known, count = highs.getInfoValue("simplex_iteration_count")
        if known == highspy.HighsStatus.kOk:  # after a failed solve the count is garbage
            self.iterations = before + max(count, 0)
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
        """`getBasicVariables` would be quicker, but can crash where HiGHS holds no factors."""
        basis = highs.getBasis()
        if not basis.valid:
            return None
        statuses = np.fromiter(map(int, basis.col_status + basis.row_status), np.int8)
        basic: Array = statuses == int(highspy.HighsBasisStatus.kBasic)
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
