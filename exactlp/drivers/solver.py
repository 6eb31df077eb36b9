"""Solving a sequence of problems, each from where the last one ended."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from exactlp.drivers.memory import Memory, recalled
from exactlp.drivers.options import Options
from exactlp.drivers.pivoting import Pivoter
from exactlp.drivers.prover import Prover
from exactlp.drivers.standing import Optima
from exactlp.drivers.strategy import run
from exactlp.errors import InputError, quote
from exactlp.formats.access import load_basis, load_problem
from exactlp.model.basis import carried_states
from exactlp.model.model import Model, model_of, problem_of
from exactlp.model.problem import Problem
from exactlp.model.result import Result, Status
from exactlp.model.types import Array
from exactlp.monitor import Monitor, Stage
from exactlp.proof.checker import check_certificate

if TYPE_CHECKING:
    from exactlp.model.basis import Basis
    from exactlp.model.types import PathLike

Progress = Callable[[Stage], object]


class Resolver:
    """What `solve`, `Solver` and the exact `Tracker` all run on, one thread at a time."""

    def __init__(self, options: Options, progress: bool | Progress | None = None) -> None:
        if progress and progress is not True and not callable(progress):
            raise InputError(f"progress must be True, False or a function, not {quote(progress)}")
        self._options = options
        self._progress = progress
        self._latest: Result | None = None
        self._optima = Optima()
        self._prover: Prover | None = None  # the latest; it hands on what it has computed
        self._pivoter = Pivoter(options)
        self._memory = Memory()

    @contextmanager
    def monitored(self) -> Iterator[Monitor]:
        """The limits and the progress report of one solve, from now."""
        limits = self._options.time_limit, self._options.iteration_limit
        if self._progress is True:
            from exactlp.drivers.display import LiveProgress

            with LiveProgress() as display:
                yield Monitor(*limits, display)
        else:
            yield Monitor(*limits, self._progress or None)

    def solve(self, problem: Problem, monitor: Monitor, start: Array | None = None) -> Result:
        if start is None:
            optimum, stands = self._optima.nearest(problem)
            if optimum and stands and (result := recalled(optimum, Prover(problem, monitor))):
                self._optima.survived(optimum)
                self._latest = result
                return result
            start = self._carried_basis(problem, optimum)
        again = self._latest is not None and self._latest.certificate is not None
        self._prover = prover = Prover(problem, monitor, start, self._prover)
        self._latest = result = self._memory.answer(
            prover, lambda: run(prover, self._options, self._pivoter, again)
        )
        if result.status is Status.OPTIMAL:
            self._optima.latest = result
        return result

    def _carried_basis(self, problem: Problem, optimum: Result | None) -> Array | None:
        source = self._latest
        if source is None:
            return None
        # Once the proof that there is no optimum fails, an optimum is the better start.
        proof = source.certificate
        if optimum is not None and (
            source.status is Status.OPTIMAL
            or (proof is not None and not check_certificate(problem, proof))
        ):
            source = optimum
        states = source._answer.states
        return None if states is None else carried_states(states, source._problem, problem)

    def close(self) -> None:
        """Let go of everything. A later solve starts from nothing."""
        self._latest = self._prover = None
        self._optima = Optima()
        self._memory.clear()
        self._pivoter.close()


class Solver:
    """Solves a model again and again. Each solve sees every edit, and goes on from the last.

    It takes the options of `solve`. The limits hold for each solve, and `basis` starts the first.
    `close`, or a `with` block, lets go of what it remembers.
    """

    def __init__(
        self,
        model: Model | PathLike,
        *,
        basis: Basis | PathLike | None = None,
        progress: bool | Progress | None = None,
        **options: Any,
    ) -> None:
        for unknown in sorted(options.keys() - {option.name for option in fields(Options)}):
            raise InputError(f"Solver takes the options of solve, and {quote(unknown)} is none")
        self._resolver = Resolver(Options(**options), progress)
        self._model = model if isinstance(model, Model) else model_of(load_problem(model))
        self._solving = threading.RLock()
        self._start: tuple[Array, Problem] | None = None
        if basis is not None:
            problem = problem_of(self._model)
            self._start = load_basis(problem, basis), problem

    @property
    def model(self) -> Model:
        """The model that it solves: the one given, or the one read from the path."""
        return self._model

    def solve(self) -> Result:
        """The answer for the model as it is now."""
        with self._solving, self._resolver.monitored() as monitor:
            problem = problem_of(self._model)
            start = None if self._start is None else carried_states(*self._start, problem)
            result = self._resolver.solve(problem, monitor, start)
            self._start = None
            return result

    def close(self) -> None:
        with self._solving:
            self._resolver.close()

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
