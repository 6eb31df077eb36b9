"""COBRApy's `single_reaction_deletion` on the genome-scale model that it ships, against GLPK."""

from __future__ import annotations

import statistics
import time
from argparse import Namespace
from pathlib import Path
from typing import Any

_RUNS = 3


def _deletions(model: Any) -> tuple[float, Any]:
    """Processor seconds, with the first solve, and the table by reaction."""
    from cobra.flux_analysis import single_reaction_deletion

    model = model.copy()
    started = time.process_time()
    table = single_reaction_deletion(model, processes=1)
    return time.process_time() - started, table.set_index(table.ids.map(min)).sort_index()


def against_glpk(options: Namespace) -> None:
    import cobra

    from exactlp.interop import optlang

    for name in options.only or ["iJO1366"]:
        theirs = cobra.io.read_sbml_model(Path(cobra.__file__).parent / "data" / f"{name}.xml.gz")
        theirs.solver = "glpk"
        ours = theirs.copy()
        ours.solver = optlang
        ratios = []
        for _ in range(_RUNS):  # in turns, so that both meet the same noise
            (seconds, exact), (glpk_seconds, rounded) = _deletions(ours), _deletions(theirs)
            ratios.append(seconds / glpk_seconds)
            print(
                f"{name}, {len(exact):,} knock-outs: {seconds:.1f} s, GLPK {glpk_seconds:.1f} s; "
                f"{(exact.status != rounded.status).sum()} statuses differ, and growth by at most "
                f"{(exact.growth - rounded.growth).abs().max():.1e}",
                flush=True,
            )
        print(f"{name}: {statistics.median(ratios):.2f} x GLPK")
