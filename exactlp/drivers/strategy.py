"""The choice of stages, and what happens at a limit.

Each stage starts from the latest basis, and gives way when it stops gaining. For "auto":

1. After an edit, our simplex goes on in the precision that was last enough.
2. Otherwise HiGHS finds a basis in doubles, unless the data or the given basis are beyond it.
3. Our simplex mends that basis in double-double, and then in as many bits as its condition needs.
4. Exact pivots end what no precision does.
"""

from __future__ import annotations

import time
from contextlib import closing

from exactlp.drivers.escalation import escalate, run_simplex
from exactlp.drivers.notes import remarker
from exactlp.drivers.options import Options
from exactlp.drivers.oracle import Oracle, Rounding, default_oracle
from exactlp.drivers.pivoting import Pivoter
from exactlp.drivers.prover import Prover
from exactlp.drivers.refinement import Refinement
from exactlp.errors import InputError
from exactlp.fields.builtin import (
    DEFAULT_WIDE_BITS,
    DOUBLE_BITS,
    DOUBLE_DOUBLE_BITS,
    MpqField,
    choose_field,
)
from exactlp.kernels import is_compiled
from exactlp.kernels.thresholds import DENSE_SHARE, LEAST_SIFTED, TALL
from exactlp.linalg.scaling import exponent_spread, within_doubles
from exactlp.model.basis import slack_states
from exactlp.model.problem import Problem
from exactlp.model.result import Answer, Result, Stats, Status
from exactlp.model.vector import Vector
from exactlp.monitor import Stopped
from exactlp.parallel.worker import available_cores

_ROUNDING_NOISE = 1e-8  # a larger violation is seldom rounding, so the exact test would fail
_FEW_ENTRIES = 2000  # up to here HiGHS is quick even where it fails


def run(
    prover: Prover, options: Options, pivoter: Pivoter | None = None, edited: bool = False
) -> Result:
    """`edited` says that the prover's basis is that of a proof for a problem much like this."""
    if pivoter is None:
        with closing(Pivoter(options)) as pivoter:
            return run(prover, options, pivoter)
    monitor, problem, stopped = prover.monitor, prover.problem, None
    monitor.cores = min(options.workers or 2, available_cores())
    try:
        answer = _run_stages(prover, pivoter, options, edited) or prover.approximate()
    except (Stopped, KeyboardInterrupt) as stop:
        stopped = str(stop) if isinstance(stop, Stopped) else "interrupted"
        states = slack_states(problem) if prover.states is None else prover.states.copy()
        answer = Answer(Status.LIMIT, states)
    seconds = time.perf_counter() - monitor.started
    stats = Stats(tuple(monitor.stages), monitor.iterations, seconds, stopped)
    return Result(problem, answer, stats, remarker(options.time_limit))


def _run_stages(prover: Prover, pivoter: Pivoter, options: Options, edited: bool) -> Answer | None:
    problem, method = prover.problem, options.method
    if problem.bounds_cross:
        with prover.monitor.stage("bounds") as stage:
            prover.states = slack_states(problem)
            return prover.record(stage, prover.infeasible(Vector.zeros(problem.row_count)))
    if method == "simplex":
        return run_simplex(prover, pivoter, choose_field(options.field, options.bits), "simplex")
    if method == "escalate":
        bits = pivoter.enough_bits or options.bits or DOUBLE_BITS
        return escalate(prover, pivoter, options, bits)
    if not len(problem.matrix.entries):
        return run_simplex(prover, pivoter, MpqField(), "exact pivots")
    if method == "auto":
        return _auto(prover, pivoter, options, edited)
    if (oracle := default_oracle()) is None:
        raise InputError("the method refine needs the package highspy")
    return Refinement(prover, Rounding(problem), oracle).run()


def _auto(prover: Prover, pivoter: Pivoter, options: Options, edited: bool) -> Answer | None:
    problem, fast = prover.problem, is_compiled("double_double")
    if not within_doubles(problem):
        bits = DEFAULT_WIDE_BITS
    elif edited and fast:
        bits = DOUBLE_BITS
    elif fast and (_defeats_highs(problem) or not pivoter.suits_doubles(prover)):
        bits = DOUBLE_DOUBLE_BITS
    elif (oracle := default_oracle()) is None:
        bits = DOUBLE_BITS
    elif answer := _ask_highs(prover, oracle, fast):
        return answer
    else:
        bits = DOUBLE_DOUBLE_BITS
    return escalate(prover, pivoter, options, pivoter.enough_bits or options.bits or bits)


def _defeats_highs(problem: Problem) -> bool:
    """Dense, and either tall or with entries too far apart to be added in doubles."""
    rows, entries = problem.row_count, len(problem.matrix.entries)
    if entries < max(DENSE_SHARE * rows * problem.variable_count, _FEW_ENTRIES):
        return False
    tall = rows >= max(TALL * problem.variable_count, LEAST_SIFTED)
    return tall or exponent_spread(problem.matrix) > DOUBLE_BITS


def _ask_highs(prover: Prover, oracle: Oracle, fast: bool) -> Answer | None:
    refinement = Refinement(prover, Rounding(prover.problem), oracle)
    if not fast:  # refinement is then the cheapest way to mend a basis
        return refinement.run()
    with prover.monitor.stage("oracle", DOUBLE_BITS) as stage:
        guess = refinement.first_guess()
        if guess is None or guess.claim.status is Status.APPROXIMATE:
            stage.remark = "HiGHS has stopped gaining"
        elif guess.claim.status is Status.OPTIMAL and guess.violation > _ROUNDING_NOISE:
            stage.remark = f"HiGHS has let a violation of {guess.violation:.0e} pass"
        else:
            return prover.record(stage, prover.prove(guess.claim))
    return None
