"""Our simplex alone: in mpq beside GLPK's exact simplex, in floats beside HiGHS, with workers."""

from __future__ import annotations

import shutil
import statistics
import time
from argparse import Namespace
from functools import partial
from pathlib import Path

from gmpy2 import mpq

import exactlp
from netlib_cases.benchmark.solvers import Solver, available, median_seconds, run_program
from netlib_cases.benchmark.timing import SHIFT, chosen_cases, geometric_mean, timed, unpacked
from netlib_cases.benchmark.tough_cases import ToughCase, case_files
from netlib_cases.manifest import Case

_ROUNDS = 5
_FAST_FIELDS = ("float", "double-double")
_DENSE = dict.fromkeys(("delsarte_200_40", "packing_24_60_400", "quantum_160_1_54"), 400)
_SPARSE = dict.fromkeys(("25fv47", "degen3"), 3000)  # where workers have little to gain
# A field, its bits, and cases with iteration limits that keep a run to some seconds.
_WORKERS_CASES = (
    ("mpq", None, "netlib", {"wood1p": 90, "fit2d": 80, "d6cube": 300, "25fv47": 300}),
    ("wide", 512, "tough", _DENSE),
    ("wide", 512, "netlib", _SPARSE),
    ("double-double", None, "netlib", _SPARSE),
)


def exact_simplex(options: Namespace) -> None:
    limit, found = options.time_limit or 10, chosen_cases(options, "netlib")
    with_glpk = shutil.which("glpsol") and "glpsol" not in options.skip
    ours = theirs = 0
    for case, path in found:
        with unpacked(path) as plain:
            result = exactlp.solve(plain, method="simplex", time_limit=limit, workers=1)
            command = ["glpsol", "--exact", "--mps", str(plain)]
            seconds = run_program(command, "OPTIMAL SOLUTION FOUND", limit) if with_glpk else None
        proved = case.agrees(result) and result.stats.seconds <= limit
        ours, theirs = ours + proved, theirs + (seconds is not None)
        times = [
            f"{spent:8.2f}" if spent else f"{'-':>8}"
            for spent in (proved * result.stats.seconds, seconds)
        ]
        print(f"{case.name:<12}", *times, flush=True)
    print(
        f"of {len(found)} within {limit} s: exactlp in mpq {ours}",
        f", glpsol {theirs}" * bool(with_glpk),
        sep="",
    )


def float_simplex(options: Namespace) -> None:
    """Each time includes the reading, and ours the exact test."""
    limit, proved = options.time_limit or 60, {field: set[str]() for field in _FAST_FIELDS}
    solvers: dict[str, Solver] = {
        field: partial(_reach_optimum, field, proved[field]) for field in _FAST_FIELDS
    }
    solvers["highs"] = available([])["highs"]
    times: dict[str, list[float]] = {name: [] for name in solvers}
    print(f"{'seconds':<12}" + "".join(f"{name:>14}" for name in solvers))
    for case, path in chosen_cases(options, "netlib"):
        with unpacked(path) as plain:
            for name, solver in solvers.items():
                times[name].append(median_seconds(solver, case, plain, limit) or limit)
        cells = "".join(f"{column[-1]:14.4f}" for column in times.values())
        unproved = [f" no proof in {field}" for field in proved if case.name not in proved[field]]
        print(f"{case.name:<12}{cells}", *unproved, flush=True)

    print(f"geometric mean, shifted by {SHIFT} s; a miss of the optimum counts {limit:g} s")
    means = {name: geometric_mean(column, SHIFT) for name, column in times.items()}
    for name, mean in means.items():
        proofs = f", {len(proved[name])} of {len(times[name])} proved" if name in proved else ""
        print(
            f"  {name:<14} {mean:8.4f} s  {mean / means['highs']:5.2f} x HiGHS  "
            f"{times[name].count(limit)} missed{proofs}"
        )


def _reach_optimum(
    field: str, proved: set[str], case: Case, path: Path, limit: float
) -> float | None:
    """The time, if the optimum is reached to 1e-8. A case that ends with a proof joins `proved`."""
    seconds, result = timed(lambda: exactlp.solve(path, field=field, time_limit=limit))
    if case.agrees(result):
        proved.add(case.name)
    if result.objective is None:
        return None
    optimum = mpq(case.objective)
    return seconds if abs(mpq(result.objective) - optimum) * 10**8 <= max(1, abs(optimum)) else None


def pricing_workers(options: Namespace) -> None:
    """The median of five rounds, in which the settings take turns."""
    with case_files(options.folder) as files:
        for field, bits, group, cases in _WORKERS_CASES:
            print(f"{'seconds in ' + field:<24} {'1 worker':>9} {'2 workers':>9} {'default':>9}")
            for name, pivots in cases.items():
                if not options.only or name in options.only:
                    _time_workers(files.mps(ToughCase(name, group=group)), field, bits, pivots)


def _time_workers(path: Path, field: str, bits: int | None, pivots: int) -> None:
    """With one worker, two and the default. Starting the workers counts, and reading does not.

    The caller's processor time includes its waits for the workers, but no other program's turns.
    """
    solve = partial(exactlp.solve, exactlp.read(path), method="simplex", field=field, bits=bits)
    solve(workers=1, iteration_limit=1)  # or the first setting would pay for the imports
    wall: dict[int | None, list[float]] = {1: [], 2: [], None: []}
    processor: dict[int | None, list[float]] = {1: [], 2: [], None: []}
    outcomes = set()
    for workers in list(wall) * _ROUNDS:
        started = time.thread_time()
        seconds, result = timed(partial(solve, workers=workers, iteration_limit=pivots))
        processor[workers].append(time.thread_time() - started)
        wall[workers].append(seconds)
        outcomes.add((result.objective, result.stats.iterations))
    if len(outcomes) > 1:
        raise SystemExit(f"{path.stem}: the runs differ")
    one, two, default = map(statistics.median, wall.values())
    share = statistics.median(processor[None]) / statistics.median(processor[1])
    print(
        f"{path.stem:<24} {one:9.2f} {two:9.2f} {default:9.2f}  {result.stats.iterations:5,} "
        f"pivots; two gain {one / two:.2f}; the default has {share:.2f} of one's processor time",
        flush=True,
    )
