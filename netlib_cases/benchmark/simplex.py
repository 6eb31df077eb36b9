"""Our simplex alone: in mpq beside GLPK's exact simplex, in float, and with workers."""

from __future__ import annotations

import shutil
from argparse import Namespace
from functools import partial

from gmpy2 import mpq

import exactlp
from netlib_cases.benchmark.solvers import run_program
from netlib_cases.benchmark.timing import chosen_cases, geometric_mean, timed, unpacked

_PRICING_HEAVY = ("scsd8", "wood1p", "fit2d", "d6cube")
_ROUNDS = 3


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
            f"{time:8.2f}" if time else f"{'-':>8}"
            for time in (proved * result.stats.seconds, seconds)
        ]
        print(f"{case.name:<12}", *times, flush=True)
    print(
        f"of {len(found)} within {limit} s: exactlp in mpq {ours}",
        f", glpsol {theirs}" * bool(with_glpk),
        sep="",
    )


def float_simplex(options: Namespace) -> None:
    limit, found = options.time_limit or 120, chosen_cases(options, "netlib")
    reached = 0
    for case, path in found:
        result, optimum = exactlp.solve(path, field="float", time_limit=limit), mpq(case.objective)
        close = result.objective is not None and abs(
            mpq(result.objective) - optimum
        ) * 10**8 <= max(1, abs(optimum))
        reached += close
        print(
            f"{case.name:<12} {result.stats.seconds:8.2f} {result.status}",
            "missed" * (not close),
            flush=True,
        )
    print(f"of {len(found)} within {limit} s: {reached} reach the optimum to 1e-8")


def pricing_workers(options: Namespace) -> None:
    """The three settings take turns, and each one's best time counts."""
    gains, defaults = [], []
    print(f"{'seconds':<12} {'1 worker':>9} {'2 workers':>9} {'default':>9}")
    for case, path in chosen_cases(options, "netlib", names=_PRICING_HEAVY):
        solve = partial(exactlp.solve, exactlp.read(path), method="simplex")
        runs = [timed(partial(solve, workers=workers)) for workers in (1, 2, None) * _ROUNDS]
        if len({(result.objective, result.stats.iterations) for _, result in runs}) > 1:
            raise SystemExit(f"{case.name}: the runs differ")
        one, two, default = (min(seconds for seconds, _ in runs[turn::3]) for turn in range(3))
        gains.append(one / two)
        defaults.append(default / one)
        print(f"{case.name:<12} {one:9.2f} {two:9.2f} {default:9.2f}", flush=True)
    print(f"two workers are {geometric_mean(gains):.2f} times as fast as one")
    print(f"the default takes at most {max(defaults):.2f} times as long as one")
