"""One LP inside HiGHS: how it gets there, the steps that HiGHS takes on it, and what comes back."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from exactlp.data.answer import Claim, Status
from exactlp.data.basis import AT_LOWER, AT_UPPER, BASIC, settle_states
from exactlp.data.float_problem import FloatProblem
from exactlp.data.types import Array
from exactlp.highs.floats import Guess
from exactlp.memory import OutOfMemory, require_room

_Highs = highspy._core._Highs  # the subclass `Highs` adds only a modelling layer
_Callback = highspy.cb.HighsCallbackType

# These rules of the presolve can run for long without a look at the clock.
_DEPENDENT_EQUATIONS, _AGGREGATOR = 1 << 10, 1 << 12
_VERY_SPARSE = 3  # entries for each row and column
_SMALLEST_ENTRY = 1e-12  # the least that HiGHS allows; smaller ones are dropped
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve_rule_off": _DEPENDENT_EQUATIONS | _AGGREGATOR,
    "small_matrix_value": _SMALLEST_ENTRY,
    "large_matrix_value": 1e100,
    "infinite_bound": 1e100,
    "infinite_cost": 1e100,
}
# The simplex takes `small_matrix_value` for the rounding noise in a ray. If that is too small it
# refuses good rays, and tries row after row without a pivot. Rays get an exact test anyway.
_NOISE_IN_RAYS = 1e-7
# Past this ratio of entries the small ones mislead HiGHS's usual, geometric scaling.
_WIDE_RANGE = 1e4
_BY_LARGEST_ENTRIES = 4
_PRIMAL_IF_FEASIBLE, _PRIMAL = 0, 4
_DEVEX = 1
_WIDE_FOR_INTEGERS = 2.5  # columns for each row, from which the presolve delays the first point
_HEURISTIC_EFFORT = 0.3  # we want its points, and not its bounds
_MOST_EXACT_WEIGHTS = 4000  # of a given basis: each takes a solve, and HiGHS is deaf meanwhile
# What one of HiGHS's steps takes, as measured on large sparse models.
_BYTES_PER_ENTRY, _BYTES_PER_POSITION = 100, 400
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


def has_no_scheduler() -> bool:
    """HiGHS fixes a thread's number of threads at its first run there, for the user's runs too.

    So the caller's thread is used only if it can be left as it was. Older versions do not tell.
    """
    return (
        hasattr(_Highs, "getThreadSchedulerNumThreads")
        and not _Highs.getThreadSchedulerNumThreads()
    )


def drop_scheduler() -> None:
    _Highs.resetGlobalScheduler(False)


class Pulse:
    """What a running instance shares with other threads. HiGHS calls it now and then.

    It is an object apart because HiGHS holds on to it, in a way that no collector can see.
    """

    def __init__(self) -> None:
        self.stopped = False
        self.on_beat: Callable[[], None] | None = None  # HiGHS waits for it
        self.restart()

    def restart(self) -> None:
        self.iterations = 0
        self.last_pivot = time.perf_counter()

    def __call__(self, kind: Any, message: str, output: Any, reply: Any, data: Any) -> None:
        if (count := output.simplex_iteration_count) > self.iterations:
            self.iterations, self.last_pivot = count, time.perf_counter()
        if self.on_beat is not None:
            self.on_beat()
        reply.user_interrupt = self.stopped


class Instance:
    """One thread drives it. Any other may read `pulse` and call `stop`."""

    def __init__(self) -> None:
        self.status = Status.APPROXIMATE
        self.pulse = Pulse()
        self._factored = False
        self._noise = _SMALLEST_ENTRY
        self._highs = _Highs()
        self._set(**_OPTIONS)

    def _set(self, **options: object) -> None:
        for option, value in options.items():
            self._highs.setOptionValue(option, value)

    def load(self, floats: FloatProblem, integer: Array | None = None) -> None:
        count = len(floats.cost)
        self._pass(
            floats.values,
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
            np.zeros(count, dtype=np.int32) if integer is None else integer.astype(np.int32),
        )

    def load_presolved(self, lp: Any) -> None:
        self._pass(np.fromiter(lp.a_matrix_.value_, float), lp)

    def _pass(self, entries: Array, *model: object) -> None:
        if self._highs.passModel(*model) == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refuses the model")
        sizes = np.abs(entries)
        least = sizes[sizes > _SMALLEST_ENTRY].min(initial=np.inf)
        if sizes.max(initial=0) > _WIDE_RANGE * least:
            self._set(simplex_scale_strategy=_BY_LARGEST_ENTRIES)
        # A run fails if an entry is not above the noise.
        self._noise = float(min(_NOISE_IN_RAYS, max(least / 2, _SMALLEST_ENTRY)))

    def start_from(self, states: Array) -> None:
        count, basis = self._highs.getNumCol(), highspy.HighsBasis()
        statuses = [_BASIS_STATUSES[state] for state in states.tolist()]
        basis.col_status, basis.row_status = statuses[:count], statuses[count:]
        basis.alien = True  # HiGHS then repairs it if it is singular
        self._highs.setBasis(basis)
        self._set(simplex_strategy=_PRIMAL_IF_FEASIBLE)
        if len(states) - count > _MOST_EXACT_WEIGHTS:
            self.use_devex()

    def use_devex(self) -> None:
        """In place of steepest edge."""
        self._set(simplex_dual_edge_weight_strategy=_DEVEX)

    def change_cost(self, cost: Array) -> None:
        """The basis stays."""
        self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        self._set(simplex_strategy=_PRIMAL_IF_FEASIBLE)

    def listen(self) -> None:
        """Keep `pulse` up to date."""
        self._highs.setCallback(self.pulse, None)
        self._highs.startCallback(_Callback.kCallbackSimplexInterrupt)

    def stop(self) -> None:
        """The interior-point method hears only the callback, and the presolve only the time limit.

        So does a simplex that makes no pivots. HiGHS may restore saved options, so repeat the call.
        """
        self.pulse.stopped = True
        self._set(time_limit=0.0)

    @property
    def shape(self) -> tuple[int, int]:
        return self._highs.getNumRow(), self._highs.getNumCol()

    @property
    def size(self) -> int:
        """Its entries, rows and columns."""
        return int(self._highs.getNumNz() + sum(self.shape))

    @property
    def bytes_for_a_step(self) -> int:
        entries, positions = self._highs.getNumNz(), sum(self.shape)
        return int(_BYTES_PER_ENTRY * entries + _BYTES_PER_POSITION * positions)

    def presolve(self) -> highspy.HighsPresolveStatus:
        highs = self._highs
        require_room(self.bytes_for_a_step, "HiGHS's presolve")
        # The aggregator spares much work, and it is quick on a very sparse matrix.
        if highs.getNumNz() <= _VERY_SPARSE * sum(self.shape):
            self._set(presolve_rule_off=_DEPENDENT_EQUATIONS)
        highs.presolve()
        return highs.getModelPresolveStatus()

    def presolved_lp(self) -> Any:
        return self._highs.getPresolvedLp()

    def postsolve(self, reduced: Instance) -> bool:
        """Take over the basis at which the presolved LP ended, optimal or not, if there is one."""
        basis, solution = reduced._highs.getBasis(), reduced._highs.getSolution()
        if not reduced._highs.getNumCol():  # the presolve has left nothing to solve
            basis.valid = solution.value_valid = solution.dual_valid = True
        if not basis.valid:
            return False
        # This call holds the interpreter lock, so it makes no pivots and no exact edge weights.
        self._set(simplex_iteration_limit=0)
        self.use_devex()
        require_room(self.bytes_for_a_step, "HiGHS's postsolve")  # it crashes without
        self._highs.postsolve(solution, basis)
        self._note_status(by_simplex=True)
        return True

    def simplex(self, most_iterations: int) -> int:
        """Go on from the basis, if there is one. The result is the number of pivots."""
        self._set(simplex_iteration_limit=most_iterations)
        self._run_simplex()
        known, count = self._highs.getInfoValue("simplex_iteration_count")
        # After a failed solve the count is garbage.
        return max(count, 0) if known == highspy.HighsStatus.kOk else self.pulse.iterations

    def merits(self) -> Array:
        """What a simplex lowers, in one phase or another. Infinite where it does not apply.

        They are the primal and the dual infeasibility, the objective, and minus its dual bound.
        """
        info = self._highs.getInfo()
        primal, dual = info.sum_primal_infeasibilities, info.sum_dual_infeasibilities
        objective, feasible = info.objective_function_value, not info.num_primal_infeasibilities
        objectives = (objective, np.inf) if feasible else (np.inf, -objective)
        return np.array([primal, dual, *objectives])

    def primal_simplex(self) -> None:
        self._set(simplex_strategy=_PRIMAL)
        self._run_simplex()

    def floats(self) -> FloatProblem:
        lp = self._highs.getLp()
        matrix = lp.a_matrix_
        return FloatProblem(
            np.array(matrix.start_),
            np.array(matrix.index_),
            np.array(matrix.value_),
            np.array(lp.col_cost_),
            np.concatenate([lp.col_lower_, lp.row_lower_]),
            np.concatenate([lp.col_upper_, lp.row_upper_]),
        )

    def crossover(self, levels: Array, reduced_costs: Array) -> None:
        """From nearly optimal and complementary values to a basis, which the simplex may finish.

        HiGHS holds the interpreter's lock, but lets other threads run at each of its callbacks.
        """
        highs, count, point = self._highs, self._highs.getNumCol(), highspy.HighsSolution()
        point.col_value, point.row_value = levels[:count], levels[count:]
        point.col_dual, point.row_dual = reduced_costs[:count], reduced_costs[count:]
        point.value_valid = point.dual_valid = True
        highs.startCallback(_Callback.kCallbackIpmInterrupt)
        highs.crossover(point)
        self._note_status(by_simplex=False)
        if self.status is not Status.OPTIMAL and highs.getBasis().valid:
            self._set(simplex_strategy=_PRIMAL_IF_FEASIBLE)
            self.use_devex()
            self._run_simplex()

    def interior_point(self) -> None:
        """HiGHS's own, which needs no factors but is slower. It ends with a crossover."""
        highs = self._highs
        self._set(solver="ipm", presolve="off")
        # Where it fails, HiGHS turns to the dual simplex, which need not repeat our own run.
        self.use_devex()
        highs.startCallback(_Callback.kCallbackIpmInterrupt)
        highs.run()
        self._note_status(by_simplex=False)

    def branch_and_cut(self, on_point: Callable[[Any], None], seconds: float) -> None:
        """Its parts that do not call back, such as its smaller searches, hear only the limit."""
        highs, pulse = self._highs, self.pulse

        def call(kind: Any, message: str, output: Any, reply: Any, data: Any) -> None:
            if kind == _Callback.kCallbackMipImprovingSolution:
                on_point(output.mip_solution)
            else:
                pulse(kind, message, output, reply, data)

        self._set(
            mip_rel_gap=0.0, mip_heuristic_effort=_HEURISTIC_EFFORT, time_limit=max(seconds, 0.0)
        )
        if highs.getNumCol() > _WIDE_FOR_INTEGERS * highs.getNumRow():
            self._set(presolve="off")
        highs.setCallback(call, None)
        highs.startCallback(_Callback.kCallbackMipImprovingSolution)
        highs.startCallback(_Callback.kCallbackMipInterrupt)
        highs.run()
        if (solution := highs.getSolution()).value_valid:  # the presolve alone may have found it
            on_point(solution.col_value)

    def _run_simplex(self) -> None:
        self._set(presolve="off", small_matrix_value=self._noise)
        self._highs.run()
        self._note_status(by_simplex=True)

    def _note_status(self, by_simplex: bool) -> None:
        status = self._highs.getModelStatus()
        if status == highspy.HighsModelStatus.kMemoryLimit:
            raise OutOfMemory("HiGHS has none left")
        self.status = _STATUSES.get(status, Status.APPROXIMATE)
        verdict = self.status not in (Status.APPROXIMATE, Status.LIMIT)
        self._factored = by_simplex and verdict and self._highs.getNumNz() > 0

    def guess(self, floats: FloatProblem) -> Guess | None:
        """The basis and the solution, if there is a basis. `floats` is what was loaded."""
        basic = self._basic(floats)
        if basic is None:
            return None
        solution = self._highs.getSolution()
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
        claim = Claim(self.status, states, self._witness(floats, basic))
        info = self._highs.getInfo()
        violation = max(info.max_primal_infeasibility, info.max_dual_infeasibility)
        return Guess(claim, levels[: len(floats.cost)], weights, violation)

    def _basic(self, floats: FloatProblem) -> Array | None:
        basic = np.zeros(len(floats.lower), dtype=bool)
        if self._factored:  # the quick way can crash where HiGHS holds no factors
            known, indices = self._highs.getBasicVariables()  # row i is −1 − i
            if known != highspy.HighsStatus.kOk:
                return None
            basic[np.where(indices < 0, len(floats.cost) - 1 - indices, indices)] = True
            return basic
        basis = self._highs.getBasis()
        if not basis.valid:
            return None
        statuses = np.fromiter(map(int, basis.col_status + basis.row_status), np.int8)
        basic[statuses == int(highspy.HighsBasisStatus.kBasic)] = True
        return basic

    def _witness(self, floats: FloatProblem, basic: Array) -> dict[int, int] | None:
        """A ray is ±1 at its witness, and about 0 at the other basic or nonbasic positions."""
        highs, count = self._highs, len(floats.cost)
        if self.status not in (Status.INFEASIBLE, Status.UNBOUNDED):
            return None
        dual = self.status is Status.INFEASIBLE
        if not (highs.getDualRayExist() if dual else highs.getPrimalRayExist())[1]:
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
