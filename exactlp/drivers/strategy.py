"""The choice of stages, and what happens at a limit."""

from __future__ import annotations

import time

from exactlp.drivers.options import Options
from exactlp.drivers.oracle import Rounding, default_oracle
from exactlp.drivers.prover import Prover
from exactlp.drivers.refinement import Refinement
from exactlp.errors import InputError
from exactlp.fields.builtin import DOUBLE_BITS, MpqField, choose_field
from exactlp.model.basis import slack_states
from exactlp.model.claim import Claim
from exactlp.model.result import Answer, Result, Stats, Status
from exactlp.model.vector import Vector
from exactlp.monitor import Stopped
from exactlp.parallel.worker import available_cores


def run(prover: Prover, options: Options, test_first: bool = False) -> Result:
    """With `test_first` the prover's basis gets the exact test before any solver sees it."""
    monitor, problem, stopped = prover.monitor, prover.problem, None
    monitor.cores = min(options.workers or 2, available_cores())
    try:
        answer = _test_basis(prover) if test_first else None
        answer = answer or _run_stages(prover, options) or prover.approximate()
    except (Stopped, KeyboardInterrupt) as stop:
        stopped = str(stop) if isinstance(stop, Stopped) else "interrupted"
        states = slack_states(problem) if prover.states is None else prover.states.copy()
        answer = Answer(Status.LIMIT, states)
    seconds = time.perf_counter() - monitor.started
    return Result(
        problem, answer, Stats(tuple(monitor.stages), monitor.iterations, seconds, stopped)
    )


def _test_basis(prover: Prover) -> Answer | None:
    with prover.monitor.stage("last basis") as stage:
        answer = prover.prove(Claim(Status.OPTIMAL, prover.solution().states))
        return answer and prover.record(stage, answer)


def _run_stages(prover: Prover, options: Options) -> Answer | None:
    problem, method = prover.problem, options.method
    if problem.bounds_cross:
        with prover.monitor.stage("bounds") as stage:
            prover.states = slack_states(problem)
            return prover.record(stage, prover.infeasible(Vector.zeros(problem.row_count)))
    beyond_doubles = False
    if method in ("auto", "refine") and len(problem.matrix.entries):
        rounding, oracle = Rounding(problem), default_oracle()
        if method == "refine" and oracle is None:
            raise InputError("the method refine needs the package highspy")
        if oracle is not None and (rounding.within_doubles or method == "refine"):
            answer = Refinement(prover, rounding, oracle).run()
            if answer is not None or method == "refine":
                return answer
        beyond_doubles = oracle is not None or not rounding.within_doubles

    from exactlp.drivers.escalation import bits_for_data, escalate, run_simplex

    if method == "simplex":
        return run_simplex(prover, choose_field(options.field, options.bits), options, "simplex")
    if method != "escalate" and not len(problem.matrix.entries):
        return run_simplex(prover, MpqField(), options, "exact pivots")
    return escalate(prover, options, bits_for_data(problem) if beyond_doubles else DOUBLE_BITS)
