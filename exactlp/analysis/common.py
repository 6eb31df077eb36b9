"""What the questions share: the result that they start from, and the solves that they add."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from exactlp.drivers.basic_solution import BasicSolution
from exactlp.drivers.options import Options
from exactlp.drivers.prover import Prover
from exactlp.drivers.strategy import run
from exactlp.errors import ExactLPError, InputError, quote
from exactlp.model.problem import Problem
from exactlp.model.result import Result, Status
from exactlp.model.types import Array
from exactlp.model.vector import Vector
from exactlp.monitor import Monitor, Stopped

_ADVICE = {
    Status.INFEASIBLE: "; conflict and explain tell why",
    Status.UNBOUNDED: "; explain tells why",
}


def require_result(result: object, asker: str) -> Result:
    if not isinstance(result, Result):
        raise InputError(f"{asker} takes the result of a solve, not {quote(result)}")
    return result


def require_optimum(result: Result, asker: str) -> Result:
    status = require_result(result, asker).status
    if status is not Status.OPTIMAL:
        raise InputError(
            f"{asker} needs a proved optimum, but the status is {status}{_ADVICE.get(status, '')}"
        )
    return result


def optimal_solution(result: Result, asker: str) -> BasicSolution:
    """The basis of an optimal result, factored anew."""
    require_optimum(result, asker)
    return Prover(result._problem, Monitor(), result._answer.states).solution()


def monitor_for(time_limit: float | None) -> Monitor:
    return Monitor(Options(time_limit=time_limit).time_limit)


def proved(problem: Problem, monitor: Monitor, start: Array | None = None) -> Result:
    """A result with a certificate. It keeps to one core, so that every run gives the same."""
    return finished(run(Prover(problem, monitor, start), Options(workers=1)))


def finished(result: Result) -> Result:
    """Raises again what has stopped a solve."""
    if result.stats.stopped == "interrupted":
        raise KeyboardInterrupt
    if result.stats.stopped:
        raise Stopped(result.stats.stopped)
    return result


@contextmanager
def in_time(goal: str) -> Iterator[None]:
    """For work of which a part is worth nothing."""
    try:
        yield
    except Stopped:
        raise ExactLPError(f"the time limit was reached before {goal}") from None


def unit_vector(index: int, size: int, sign: int = 1) -> Vector:
    vector = Vector.zeros(size)
    vector.numerators[index] = sign
    return vector
