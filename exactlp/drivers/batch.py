"""`exactlp.solve_many`."""

from __future__ import annotations

import os
import queue
import time
from collections.abc import Callable, Collection, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

from exactlp.drivers.notes import remarker
from exactlp.drivers.options import Options
from exactlp.drivers.prover import Prover, checked
from exactlp.drivers.strategy import run
from exactlp.errors import ExactLPError, InputError, WorkerError, printable, quote
from exactlp.formats.access import load_problem
from exactlp.model.model import Model, problem_of
from exactlp.model.problem import Problem
from exactlp.model.result import Answer, Result, Stats, Status
from exactlp.model.types import PathLike
from exactlp.monitor import Monitor
from exactlp.parallel.executors import executor_for, require_executor

# Models are read ahead of the workers, but not so far that a long batch fills the memory.
_MOST_MODELS_OUT = 1000
_MOST_ENTRIES_OUT = 20_000_000
_SECONDS_BETWEEN_POLLS = 0.1


@dataclass(frozen=True)
class Failure:
    """Stands in a batch for the result of a model that could not be read or solved."""

    index: int
    error: ExactLPError
    status: str = "error"
    objective: None = None
    certificate: None = None


def solve_many(
    models: Iterable[Model | PathLike],
    executor: Executor | None = None,
    *,
    workers: int | None = None,
    **options: Any,
) -> Iterator[Result | Failure]:
    """Solve each model, and yield the results as they finish. `index` tells whose each is.

    The work goes to `executor`, or else to `workers` local processes (by default one for each
    core). Files are read here, and every certificate is checked here once more. The other
    options are those of `solve`, less `basis` and `progress`.

    The models of a list are solved as they are now, and a generator's as they are when it yields.
    """
    if isinstance(models, (str, os.PathLike, Model)) or not isinstance(models, Iterable):
        raise InputError(f"solve_many takes a list of models or paths, not {quote(models)}")
    for name in options.keys() - {field.name for field in fields(Options)}:
        raise InputError(f"solve_many has no option {quote(name)}")
    settings, spreader = Options(workers=workers, **options), require_executor(executor)
    sources: Iterable[Any] = models
    if isinstance(models, Collection):
        sources = [problem_of(each) if isinstance(each, Model) else each for each in models]
    return solve_batch(sources, _load, replace(settings, workers=1), spreader, settings.workers)


def _load(source: Problem | Model | PathLike) -> Problem:
    return source if isinstance(source, Problem) else load_problem(source)


def solve_batch(
    sources: Iterable[Any],
    load: Callable[[Any], Problem],
    options: Options,
    executor: Executor | None,
    workers: int | None,
) -> Generator[Result | Failure, None, None]:
    out: dict[Future[Any], tuple[int, Problem, float]] = {}
    done: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
    retried: set[int] = set()
    entries = 0

    def send(index: int, problem: Problem, seconds: float) -> None:
        assert spreader is not None
        future = spreader.submit(_solve, problem, options)
        out[future] = index, problem, seconds
        future.add_done_callback(done.put)

    def collect() -> Result | Failure:
        nonlocal entries
        while True:
            future = _next_done(done)
            index, problem, seconds = out.pop(future)
            if index in retried or not _is_lost(future):
                break
            retried.add(index)
            try:
                send(index, problem, seconds)
            except Exception:  # the executor is broken for good, so the first failure stands
                break
        entries -= len(problem.matrix.entries)
        return _receive(index, problem, options, seconds, future.result)

    with executor_for(executor, workers) as spreader:
        try:
            for index, source in enumerate(sources):
                started = time.perf_counter()
                try:
                    problem = load(source)
                except ExactLPError as error:
                    yield Failure(index, error)
                    continue
                seconds = time.perf_counter() - started
                if spreader is None:
                    fetch = partial(_solve, problem, options)
                    yield _receive(index, problem, options, seconds, fetch)
                    continue
                send(index, problem, seconds)
                entries += len(problem.matrix.entries)
                while (
                    not done.empty() or len(out) >= _MOST_MODELS_OUT or entries > _MOST_ENTRIES_OUT
                ):
                    yield collect()
            while out:
                yield collect()
        finally:
            for future in out:
                future.cancel()


def _is_lost(future: Future[Any]) -> bool:
    """A cluster can lose a finished task with its worker. Our own errors would only come again."""
    if future.cancelled():
        return True
    error = future.exception()
    return isinstance(error, Exception) and not isinstance(error, ExactLPError)


def _next_done(done: queue.SimpleQueue[Future[Any]]) -> Future[Any]:
    """In short waits: a Ctrl-C that comes just before one, or to another thread, ends none."""
    while True:
        with suppress(queue.Empty):
            return done.get(timeout=_SECONDS_BETWEEN_POLLS)


def _solve(problem: Problem, options: Options) -> tuple[Answer, Stats]:
    result = run(Prover(problem, Monitor(options.time_limit, options.iteration_limit)), options)
    if result.stats.stopped == "interrupted":
        raise KeyboardInterrupt
    return replace(result._answer, certificate=None), result.stats


def _receive(
    index: int,
    problem: Problem,
    options: Options,
    reading_seconds: float,
    fetch: Callable[[], tuple[Answer, Stats]],
) -> Result | Failure:
    try:
        answer, stats = fetch()
        started = time.perf_counter()
        if answer.status not in (Status.APPROXIMATE, Status.LIMIT):
            confirmed = checked(problem, answer)
            if confirmed is None:
                raise WorkerError(f"the checker rejects a worker's proof of {quote(answer.status)}")
            answer = confirmed
    except ExactLPError as error:
        return Failure(index, error)
    except Exception as error:
        return Failure(
            index, WorkerError(printable(f"a worker failed: {type(error).__name__}: {error}"))
        )
    seconds = reading_seconds + stats.seconds + time.perf_counter() - started
    result = Result(problem, answer, replace(stats, seconds=seconds), remarker(options.time_limit))
    result.index = index
    return result
