"""HiGHS as the oracle. It runs in a thread of its own, so that limits and Ctrl-C are heard.

Its presolve, its solve and its postsolve are called one by one. Left to itself, HiGHS drops the
basis of a presolved LP unless that is optimal, and with it every ray and all unfinished work.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable

import numpy as np
from highspy import HighsPresolveStatus

from exactlp.data.answer import Status
from exactlp.data.float_problem import FloatProblem
from exactlp.data.types import Array
from exactlp.highs.floats import Guess
from exactlp.highs.instance import Instance, drop_scheduler, has_no_scheduler
from exactlp.highs.rival import through_the_interior
from exactlp.memory import MEBIBYTE, is_capped, room
from exactlp.monitor import SECONDS_BETWEEN_POLLS, Monitor, Stopped
from exactlp.parallel.threads import Job
from exactlp.tuning import TUNING

_ROOM_FOR_A_THREAD = 200 * MEBIBYTE  # of addresses: its stack, and the heaps that C reserves for it
_LEAST_GAINS = np.array([0.1, 0.1, 1e-7, 1e-7])  # relative, in each of `Instance.merits`

_Work = Callable[[], None]
_Step = Callable[[Instance], None]


def highs_oracle(
    floats: FloatProblem, start: Array | None, monitor: Monitor, seconds: float = math.inf
) -> Guess | None:
    """The dual simplex. After a while another method races it, or on one core takes a turn."""
    before, search = monitor.iterations, _Search(floats, start, monitor)
    deadline = time.perf_counter() + seconds

    def watch() -> None:
        monitor.iterations = before + search.iterations
        monitor.poll()
        if time.perf_counter() >= deadline or search.stalled:
            search.stop()

    try:
        if len(floats.values) + len(floats.lower) <= TUNING.tiny_entries and has_no_scheduler():
            guess = _in_this_thread(search)
        else:
            guess = _in_another_thread(search, watch, monitor)
    finally:
        monitor.iterations = before + search.iterations
    if guess is not None and guess.claim.status is Status.LIMIT and monitor.iterations_left > 0:
        return guess._replace(claim=guess.claim._replace(status=Status.APPROXIMATE))
    return guess


def _in_this_thread(search: _Search) -> Guess | None:
    try:
        return search.run()
    finally:
        drop_scheduler()


def _in_another_thread(
    search: _Search, watch: Callable[[], None], monitor: Monitor
) -> Guess | None:
    """However this ends, HiGHS has stopped. Only a second Ctrl-C does not wait for that."""
    job = Job(search.run)
    try:
        while not job.wait(SECONDS_BETWEEN_POLLS):
            watch()
    except (Stopped, KeyboardInterrupt) as stop:
        monitor.stop(stop)
    finally:
        _end(job, search.stop)
    return job.result()


def _end(job: Job[Guess | None] | Job[None], stop: _Work) -> None:
    while not job.wait(0):
        stop()
        job.wait(SECONDS_BETWEEN_POLLS)


def _has_room_for_a_rival(instance: Instance) -> bool:
    return not is_capped() or room() > _ROOM_FOR_A_THREAD + 4 * instance.bytes_for_a_step


class _Search:
    """One thread calls `run`. Another may watch `iterations` and `stalled`, and call `stop`."""

    def __init__(self, floats: FloatProblem, start: Array | None, monitor: Monitor) -> None:
        self._floats = floats
        self._start = start
        self._may_race = monitor.iterations_left == math.inf
        self._cores = monitor.cores
        # A solve that cycles must end too.
        self._most_iterations = int(min(monitor.iterations_left, 20_000 + 50 * len(floats.lower)))
        self._stretch = 1000 + 20 * min(len(floats.cost), len(floats.lower) - len(floats.cost))
        self._started = time.perf_counter()
        self._finished_iterations = 0
        self._instances: list[Instance] = []
        self._pivoting: Instance | None = None
        self._stopped = False

    @property
    def iterations(self) -> int:
        pivoting = self._pivoting
        return self._finished_iterations + (pivoting.pulse.iterations if pivoting else 0)

    @property
    def stalled(self) -> bool:
        """Whether the simplex has made no pivots for longer than all its work before took."""
        if (pivoting := self._pivoting) is None:
            return False
        last = pivoting.pulse.last_pivot
        return time.perf_counter() - last > max(last - self._started, TUNING.least_silence)

    def stop(self) -> None:
        self._stopped = True
        for instance in self._instances:
            instance.stop()

    def run(self) -> Guess | None:
        floats, whole = self._floats, self._new_instance()
        whole.load(floats)
        if self._start is not None:
            whole.start_from(self._start)
        columns, rows = len(floats.cost), len(floats.lower) - len(floats.cost)
        if self._start is not None or len(floats.values) <= TUNING.least_presolved_entries:
            self._simplex(whole)
        elif columns > TUNING.wide * rows:
            whole = self._race(whole, lambda rival: rival.load(floats), Instance.primal_simplex)
        else:
            whole = self._with_presolve(whole)
        return whole.guess(floats)

    def _with_presolve(self, whole: Instance) -> Instance:
        """The instance, with all the LP's rows and columns, that has got farthest."""
        outcome = whole.presolve()
        if outcome == HighsPresolveStatus.kInfeasible:
            return self._refute_few_rows() or self._feasibility_first(whole)
        if outcome == HighsPresolveStatus.kUnboundedOrInfeasible:
            return self._feasibility_first(whole)
        if outcome == HighsPresolveStatus.kNotReduced:
            return self._race(whole, lambda rival: rival.load(self._floats))
        if outcome in (HighsPresolveStatus.kReduced, HighsPresolveStatus.kReducedToEmpty):
            lp, reduced = whole.presolved_lp(), self._new_instance()
            reduced.load_presolved(lp)
            reduced = self._race(reduced, lambda rival: rival.load_presolved(lp))
            if not whole.postsolve(reduced) or whole.status is Status.OPTIMAL:
                return whole
        if not self._stopped:
            self._simplex(whole)
        return whole

    def _refute_few_rows(self) -> Instance | None:
        """The presolve's verdict has no basis. One for a few rows will do, with the rest basic."""
        from exactlp.highs.propagation import suspect_rows

        floats = self._floats
        kept = np.concatenate([np.ones(len(floats.cost), dtype=bool), suspect_rows(floats)])
        relaxed = self._new_instance()
        relaxed.load(
            floats._replace(
                cost=np.zeros(len(floats.cost)),
                lower=np.where(kept, floats.lower, -np.inf),
                upper=np.where(kept, floats.upper, np.inf),
            )
        )
        self._simplex(relaxed)
        return relaxed if relaxed.status is Status.INFEASIBLE else None

    def _feasibility_first(self, whole: Instance) -> Instance:
        """Without costs the simplex finds a ray of the dual far sooner, if there is one."""
        whole.change_cost(np.zeros(len(self._floats.cost)))
        self._simplex(whole)
        if whole.status is Status.OPTIMAL:
            whole.change_cost(self._floats.cost)
            self._simplex(whole)
        return whole

    def _race(
        self, instance: Instance, load: _Step, solve: _Step = through_the_interior
    ) -> Instance:
        """The dual simplex on this instance, or a rival that is the first to find an optimum."""
        rows, columns = instance.shape
        if rows >= TUNING.least_devex_rows and columns <= TUNING.most_devex_width * rows:
            instance.use_devex()
        if not (self._may_race and _has_room_for_a_rival(instance)):
            self._simplex(instance)
            return instance
        rival = self._new_instance()

        def challenge() -> None:
            load(rival)
            solve(rival)
            if rival.status is Status.OPTIMAL:
                instance.stop()

        if self._cores > 1:
            self._side_by_side(instance, rival, challenge)
        else:
            self._in_turns(instance, rival, challenge)
        return rival if rival.status is Status.OPTIMAL else instance

    def _side_by_side(self, instance: Instance, rival: Instance, challenge: _Work) -> None:
        over = threading.Event()
        job = Job(lambda: None if over.wait(TUNING.seconds_before_race) else challenge())
        try:
            self._simplex(instance)
        finally:
            over.set()
            _end(job, rival.stop)
        job.result()

    def _in_turns(self, instance: Instance, rival: Instance, challenge: _Work) -> None:
        """The simplex waits while the rival has its one turn, and so loses nothing but time."""
        started, size, turns = time.perf_counter(), instance.size, list[Job[None]]()

        def offer_a_turn() -> None:
            spent = time.perf_counter() - started
            if turns or spent < TUNING.seconds_before_a_turn:
                return
            if spent > TUNING.dear_pivot * size * self.iterations:
                instance.pulse.last_pivot = math.inf  # this is no stall
                turns.append(Job(challenge))
                turns[0].wait(TUNING.longest_turn * spent)
                _end(turns[0], rival.stop)
                instance.pulse.last_pivot = time.perf_counter()

        instance.pulse.on_beat = offer_a_turn
        try:
            self._simplex(instance)
        finally:
            instance.pulse.on_beat = None
        for turn in turns:
            turn.result()

    def _simplex(self, instance: Instance) -> None:
        """In stretches, each longer than most whole solves, for as long as they set records."""
        records, idle_stretches = np.full(4, np.inf), 0
        while idle_stretches < TUNING.most_idle_stretches:
            allowed = min(self._stretch, self._most_iterations - self._finished_iterations)
            instance.pulse.restart()
            self._pivoting = instance
            count = instance.simplex(max(allowed, 0))
            self._pivoting = None
            self._finished_iterations += count
            if instance.status is not Status.LIMIT or count < self._stretch:
                return
            merits = instance.merits()
            improved = merits < records - _LEAST_GAINS * np.abs(np.nan_to_num(merits))
            idle_stretches = 0 if improved.any() else idle_stretches + 1
            records = np.fmin(records, merits)
        self._stopped = True

    def _new_instance(self) -> Instance:
        instance = Instance()
        if len(self._floats.values) > TUNING.tiny_entries:
            instance.listen()
        self._instances.append(instance)
        return instance
