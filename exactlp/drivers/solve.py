"""`exactlp.solve`: the choice of stages, and what happens at a limit."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from exactlp.drivers.options import Options
from exactlp.drivers.oracle import Oracle, Rounding
from exactlp.drivers.prover import Prover
from exactlp.drivers.refinement import Refinement
from exactlp.errors import InputError, quote
from exactlp.fields.builtin import DOUBLE_BITS, MpqField, choose_field
from exactlp.formats.access import load_basis, load_problem
from exactlp.model.basis import slack_states
from exactlp.model.claim import Claim
from exactlp.model.result import Answer, Result, Stats, Status
from exactlp.model.vector import Vector
from exactlp.monitor import Monitor, Stage, Stopped
from exactlp.parallel.worker import available_cores

if TYPE_CHECKING:
    from exactlp.fields.field import Field
    from exactlp.model.basis import Basis
    from exactlp.model.model import Model
    from exactlp.model.types import PathLike

Progress = Callable[[Stage], object]


def solve(
    model: Model | PathLike,
    *,
    method: str = "auto",
    field: str | Field | None = None,
    bits: int | None = None,
    workers: int | None = None,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    basis: Basis | PathLike | None = None,
    progress: bool | Progress | None = None,
    max_bits: int | None = None,
    growth: float = 1.5,
    pricing: str = "dual",
    candidates: int = 1,
) -> Result:
    """Solve a model, or the model in a file, exactly.

    method           "auto", "refine", "escalate" or "simplex"; a `field` alone implies "simplex"
    field            "mpq", "fraction", "mpf", "mpfr", "float" or a `Field`
    bits             the precision of mpf or mpfr; for escalation, of the first round
    workers          processes that price; by default they start only where they pay
    time_limit       seconds; at this, at `iteration_limit` or at Ctrl-C the status is "limit"
    basis            a `Basis` or a basis file to start from
    progress         True for a display on standard error, or a function that takes each `Stage`
    max_bits         end escalation here, as "approximate", instead of with exact pivots
    growth           the factor between two precisions
    pricing          "dual" simplex, or primal with "dantzig", "devex" or "steepest-edge"
    candidates       rows priced in each round of the dual simplex
    """
    options = Options(
        method,
        field,
        bits,
        workers,
        time_limit,
        iteration_limit,
        max_bits,
        growth,
        pricing,
        candidates,
    )
    if progress is True:
        from exactlp.drivers.display import LiveProgress

        with LiveProgress() as display:
            return solve(model, basis=basis, progress=display, **vars(options))
    if progress and not callable(progress):
        raise InputError(f"progress must be True, False or a function, not {quote(progress)}")
    monitor = Monitor(options.time_limit, options.iteration_limit, progress or None)
    problem = load_problem(model)
    states = None if basis is None else load_basis(problem, basis)
    return run(Prover(problem, monitor, states), options)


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


def default_oracle() -> Oracle | None:
    try:
        from exactlp.drivers.highs import highs_oracle
    except ImportError:
        return None
    return highs_oracle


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
