"""The time for a conflict beside that for a proof, and for variability beside COBRApy's."""

from __future__ import annotations

import statistics
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from importlib import import_module
from importlib.resources import files
from typing import Any

import exactlp
from netlib_cases.benchmark.timing import chosen_cases, one_core, timed

_RUNS = 3
_WITHIN = Fraction(1, 10)


def conflicts(options: Namespace) -> None:
    """Both start from the model in memory, on one core. Each is the median of runs in turn."""
    totals = [0.0, 0.0]
    print(f"{'seconds':<14}{'solve':>10}{'conflict':>10}{'members':>10}")
    with one_core():
        for case, path in chosen_cases(options, "infeasible"):
            model = exactlp.read(path)
            found = exactlp.conflict(model)
            if not found.minimal:
                sys.exit(f"the conflict of {case.name} is not minimal")
            works = partial(exactlp.solve, model), partial(exactlp.conflict, model)
            runs = [[_clocked(work)[1] for work in works] for _ in range(_RUNS)]
            solving, searching = map(statistics.median, zip(*runs))
            totals = [totals[0] + solving, totals[1] + searching]
            members = len(found.rows) + len(found.bounds)
            print(f"{case.name:<14}{solving:10.4f}{searching:10.4f}{members:10,}", flush=True)
    print(f"total: {totals[0]:.3f} s and {totals[1]:.3f} s, {totals[1] / totals[0]:.2f} x solve")


def variability(options: Namespace) -> None:
    """All reactions of the iJO1366 that ships with COBRApy, within a tenth of the best growth."""
    try:
        cobra = import_module("cobra")
    except ImportError:
        sys.exit("this suite needs the package cobra")
    network = cobra.io.read_sbml_model(str(files("cobra") / "data" / "iJO1366.xml.gz"))
    network.solver = "glpk"
    exact = partial(exactlp.variability, _model_of(network), within=_WITHIN)
    floating = partial(
        cobra.flux_analysis.flux_variability_analysis,
        network,
        fraction_of_optimum=float(1 - _WITHIN),
        processes=1,
    )
    print(f"{'seconds':<24}{'wall':>8}{'CPU':>8}")
    with one_core():
        theirs, their_cpu, table = _clocked(floating)
        print(f"{'COBRApy with GLPK':<24}{theirs:8.1f}{their_cpu:8.1f}", flush=True)
        ours, our_cpu, ranges = _clocked(partial(exact, workers=1))
        print(f"{'exactlp':<24}{ours:8.1f}{our_cpu:8.1f}", flush=True)
    shared, again = timed(partial(exact, workers=2))
    print(f"{'exactlp, two workers':<24}{shared:8.1f}")
    if again != ranges:
        sys.exit("two workers give other ranges than one")
    error = max(
        abs(float(end or 0) - rounded)
        for name, ends in ranges.items()
        for end, rounded in zip(ends, table.loc[name])
    )
    print(f"{len(ranges):,} reactions; GLPK's largest error is {error:.1e}")
    print(f"one core: {ours / theirs:.2f} x COBRApy; two workers: {ours / shared:.2f} x as fast")


def _clocked(work: Callable[[], Any]) -> tuple[float, float, Any]:
    """The seconds by the wall and of this process's CPU, and the outcome."""
    started = time.process_time()
    seconds, outcome = timed(work)
    return seconds, time.process_time() - started, outcome


def _model_of(network: Any) -> exactlp.Model:
    model = exactlp.Model(network.id)
    for reaction in network.reactions:
        model.add_variable(reaction.id, *reaction.bounds, cost=reaction.objective_coefficient)
    fluxes = model.variables
    for metabolite in network.metabolites:
        made = sum(each.metabolites[metabolite] * fluxes[each.id] for each in metabolite.reactions)
        model.add_constraint(made == 0, metabolite.id)
    model.sense = "maximize"
    return model
