"""The time to prove a model infeasible, beside the time that HiGHS takes to say so."""

from __future__ import annotations

import statistics
from argparse import Namespace

from netlib_cases.benchmark.solvers import available
from netlib_cases.benchmark.timing import SHIFT, chosen_cases, geometric_mean, unpacked

_SOLVERS = ("exactlp", "highs")
_RUNS = 5


def against_highs(options: Namespace) -> None:
    """Both read the file, in process. Each time is the median of runs that take turns."""
    limit, solvers = options.time_limit or 60, available([])
    table = []
    print(f"{'seconds':<14}" + "".join(f"{name:>10}" for name in _SOLVERS))
    for case, path in chosen_cases(options, "infeasible"):
        with unpacked(path) as plain:
            runs = [[solvers[name](case, plain, limit) for name in _SOLVERS] for _ in range(_RUNS)]
        ours, theirs = (
            statistics.median(seconds or limit for seconds in column) for column in zip(*runs)
        )
        if theirs == limit:  # its failure would flatter us
            print(f"{case.name:<14}{ours:10.4f}  left out: HiGHS has no verdict")
            continue
        print(f"{case.name:<14}{ours:10.4f}{theirs:10.4f}", flush=True)
        table.append((ours, theirs))

    columns = list(zip(*table)) or [(), ()]
    for title, (ours, theirs) in (
        (f"geometric mean, shifted by {SHIFT} s", [geometric_mean(c, SHIFT) for c in columns]),
        ("total", [sum(column) for column in columns]),
    ):
        if table:
            print(f"{title}: {ours:.4f} s and {theirs:.4f} s, {ours / theirs:.2f} x HiGHS")
