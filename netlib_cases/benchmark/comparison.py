"""exactlp (read, solve and check) beside HiGHS alone and the peers on PATH, case by case."""

from __future__ import annotations

from argparse import Namespace

import numpy as np

from netlib_cases.benchmark.solvers import available, median_seconds
from netlib_cases.benchmark.timing import SHIFT, chosen_cases, geometric_mean, unpacked
from netlib_cases.manifest import Case

_THESIS = [
    "25fv47",
    "80bau3b",
    "cre-b",
    "cre-d",
    "degen3",
    "fit2p",
    "osa-14",
    "osa-30",
    "pds-06",
    "pds-10",
    "qap8",
    "stocfor3",
    "truss",
]
_EXACT_PEERS = ("soplex", "esolver")

Table = dict[Case, dict[str, "float | None"]]


def against_peers(options: Namespace) -> None:
    limit = options.time_limit or 60
    table = _measure(options, limit, "netlib", "kennington")
    _summarise("all cases", table, limit, SHIFT)
    _summarise("slow cases", {case: row for case, row in table.items() if case.slow}, limit, 0)
    thesis = {case: row for case, row in table.items() if case.name in _THESIS}
    _summarise("the thesis's cases", thesis, limit, 0)
    _list_losses(table, limit)
    if options.plot:
        _draw_profile(table, options.plot)


def on_hard_cases(options: Namespace) -> None:
    limit = options.time_limit or 60
    options.skip += ["highs", "clp"]
    table = _measure(options, limit, "hard")
    _summarise("hard cases", table, limit, SHIFT)
    known = {case: row for case, row in table.items() if case.status != "unknown"}
    _summarise("those that a peer has solved", known, limit, SHIFT)
    _list_losses(table, limit)


def _measure(options: Namespace, limit: float, *groups: str) -> Table:
    solvers, table = available(options.skip), {}
    print(f"{'seconds':<14}" + "".join(f"{name:>10}" for name in solvers))
    for case, path in chosen_cases(options, *groups):
        with unpacked(path) as plain:
            table[case] = row = {
                name: median_seconds(solver, case, plain, limit) for name, solver in solvers.items()
            }
        cells = (
            f"{'-':>10}" if seconds is None else f"{seconds:10.4f}" for seconds in row.values()
        )
        print(f"{case.name:<14}" + "".join(cells), flush=True)
    return table


def _summarise(title: str, table: Table, limit: float, shift: float) -> None:
    if not table:
        return
    print(
        f"\n{title} ({len(table)}): geometric mean, shifted by {shift} s; a failure "
        f"counts {limit} s"
    )
    rows = list(table.values())
    means = {name: geometric_mean((row[name] or limit for row in rows), shift) for name in rows[0]}
    for name, mean in means.items():
        failed = sum(row[name] is None for row in rows)
        print(
            f"  {name:<10} {mean:8.4f} s  {mean / means['exactlp']:6.2f} x exactlp  {failed} failed"
        )


def _list_losses(table: Table, limit: float) -> None:
    for peer in _EXACT_PEERS:
        losses = [
            f"{case.name} {(row['exactlp'] or limit) / seconds:.1f}"
            for case, row in table.items()
            if (seconds := row.get(peer)) and seconds < (row["exactlp"] or limit)
        ]
        if peer in next(iter(table.values())):
            print(
                f"\nexactlp is slower than {peer} on {len(losses)}, by the factor:",
                ", ".join(losses),
            )


def _draw_profile(table: Table, path: str) -> None:
    """For each solver, the share of the cases that it solves within a factor of the fastest."""
    from matplotlib.figure import Figure

    labels = {
        "exactlp": "exactlp",
        "soplex": "SoPlex, exact",
        "esolver": "QSopt_ex",
        "highs": "HiGHS, floating point",
    }
    names = [name for name in labels if name in next(iter(table.values()))]
    times = np.array([[row[name] or np.inf for name in names] for row in table.values()])
    ratios = np.minimum(np.sort(times / times.min(axis=1, keepdims=True), axis=0), 1e6)
    figure = Figure((6.4, 4), layout="constrained")
    axes = figure.subplots()
    for name, column in zip(names, ratios.T):
        shares = np.arange(len(column) + 1) / len(column)
        style = "--" if name == "highs" else "-"
        axes.step([*column, 1e6], [*shares[1:], 1], style, where="post", label=labels[name])
    axes.set(xscale="log", xlim=(1, 100), ylim=(0, 1.01), ylabel="share of the cases")
    axes.set_xlabel("time within this factor of the fastest solver's")
    axes.legend(loc="lower right")
    figure.savefig(path)
