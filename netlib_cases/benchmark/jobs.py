"""Jobs for a process of their own, on whichever exactlp is importable. `processes` runs this file.

It uses only what every release has. Standard input holds a job's name and arguments, as JSON.
"""

from __future__ import annotations

import json
import re
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import exactlp

_MOST_RUNS = 5
_SECONDS_FOR_REPEATS = 2


def peak_mebibytes() -> float:
    """On Linux. Unlike `ru_maxrss`, this does not start from the parent's size."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def _median(measure: Callable[[], float]) -> float:
    """Of five runs, or of fewer if they are long."""
    deadline, values = time.perf_counter() + _SECONDS_FOR_REPEATS, [measure()]
    while len(values) < _MOST_RUNS and time.perf_counter() < deadline:
        values.append(measure())
    return statistics.median(values)


def _simplex(path: str, field: str, bits: int | None) -> Callable[[int | None], exactlp.Result]:
    """A function of the iteration limit, with the reading and the imports behind it."""
    model = exactlp.read(path)

    def solve(limit: int | None) -> exactlp.Result:
        return exactlp.solve(
            model, method="simplex", field=field, bits=bits, workers=1, iteration_limit=limit
        )

    solve(1)
    return solve


def pivot_seconds(path: str, field: str, bits: int | None, pivots: int) -> tuple[float, int]:
    """The time of one pivot, and the number that it is the mean over.

    A run of one pivot is subtracted, and with it the scaling, the conversion and the first factors.
    """
    solve = _simplex(path, field, bits)

    def measure() -> float:
        nonlocal pivots
        long = solve(pivots).stats
        if not long.stopped:  # it has come to the exact test, which is no pivot
            pivots = long.iterations - 1
            long = solve(pivots).stats
        return (long.seconds - solve(1).stats.seconds) / (pivots - 1)

    return _median(measure), pivots


def simplex_seconds(path: str, field: str, bits: int | None) -> tuple[float, str]:
    """The time of a whole solve, and its status."""
    solve = _simplex(path, field, bits)
    status = str(solve(None).status)
    return _median(lambda: solve(None).stats.seconds), status


def default_solve(path: str, limit: float) -> tuple[float, float, str, float | None]:
    """The time to read, solve and check, the peak memory, the status and the rounded optimum."""
    import resource

    started = time.perf_counter()
    result = exactlp.solve(path, time_limit=limit)
    seconds = time.perf_counter() - started
    helpers = max((stage.workers for stage in result.stats.stages), default=1) - 1
    memory = (
        peak_mebibytes() + helpers * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    )
    optimum = None if result.objective is None else float(result.objective)
    return seconds, memory, str(result.status), optimum


def track(path: str, moves: list[tuple[str, str | None]]) -> tuple[float, list[str]]:
    """The processor time of `Tracker.update` for these upper bounds, and the optima."""
    tracker = exactlp.Tracker(path)
    tracker.wait()
    started = time.process_time()
    results = [tracker.update(upper={name: bound}) for name, bound in moves]
    return time.process_time() - started, [str(result.objective) for result in results]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    name, arguments = json.load(sys.stdin)
    answer: Any = globals()[name](*arguments)
    json.dump([exactlp.__file__, answer], sys.stdout)
