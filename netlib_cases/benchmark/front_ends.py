"""Start-up, small `linprog` calls, `lpmin` and modelling with expressions."""

from __future__ import annotations

import random
import statistics
import subprocess
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

import exactlp
from netlib_cases.benchmark.timing import chosen_cases, median_time, timed, unpacked


def _medians(first: Callable[[], object], second: Callable[[], object], runs: int) -> list[float]:
    """In turns, so that both meet the same noise."""
    pairs = [(timed(first)[0], timed(second)[0]) for _ in range(runs)]
    return [statistics.median(times) for times in zip(*pairs)]


def front_ends(options: Namespace) -> None:
    import scipy.optimize

    with unpacked(chosen_cases(options, "netlib", names=["afiro"])[0][1]) as plain:
        commands = (
            [str(Path(sys.executable).with_name("exactlp")), "solve", str(plain)],
            [sys.executable, "-c", "import highspy, gmpy2"],
        )
        runs = [
            partial(subprocess.run, command, check=True, capture_output=True)
            for command in commands
        ]
        ours, bare = _medians(runs[0], runs[1], 40)
    print(
        f"exactlp solve afiro.mps {ours:.3f} s, the two imports {bare:.3f} s: {ours / bare:.2f} x"
    )

    small = [-3, -2, -4], [[1, 1, 2], [2, 0, 3], [2, 1, 3]], [4, 5, 7]
    ours, theirs = _medians(
        partial(exactlp.linprog, *small), partial(scipy.optimize.linprog, *small), 500
    )
    print(
        f"3 x 3 linprog {ours * 1000:.2f} ms, SciPy's {theirs * 1000:.2f} ms: {ours / theirs:.2f} x"
    )
    _against_sympy()
    for side in (71, 224):
        print(
            f"transport model of {2 * side**2:,} nonzeros: "
            f"{median_time(partial(_transport, side)):.2f} s"
        )


def _against_sympy() -> None:
    import sympy
    from sympy.solvers.simplex import lpmin as sympy_lpmin

    from exactlp.interop.sympy import lpmin

    noise, symbols = random.Random(0), sympy.symbols("x:40")
    objective, *sums = (sum(noise.randint(1, 99) * symbol for symbol in symbols) for _ in range(41))
    constraints = [total <= noise.randint(900, 1000) for total in sums] + [x >= 0 for x in symbols]
    theirs, (value, _) = timed(lambda: sympy_lpmin(-objective, constraints))
    ours = median_time(lambda: lpmin(-objective, constraints))
    same = value == lpmin(-objective, constraints)[0]
    print(
        f"40 x 40 lpmin {ours:.4f} s, SymPy's {theirs:.2f} s: {theirs / ours:.0f} x; same "
        f"value: {same}"
    )


def _transport(side: int) -> None:
    noise, model = random.Random(0), exactlp.Model()
    flows = [[model.add_variable() for _ in range(side)] for _ in range(side)]
    for outgoing, incoming in zip(flows, zip(*flows)):
        model.add_constraint(sum(outgoing[1:], outgoing[0]) <= 20)
        model.add_constraint(sum(incoming[1:], incoming[0]) >= noise.randint(1, 20))
    model.minimize(sum(noise.randint(1, 1000) * flow for row in flows for flow in row))
    if exactlp.solve(model).status != "optimal":
        raise SystemExit("the transport model has an optimum")
