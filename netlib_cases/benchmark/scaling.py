"""Time and memory of reading, checking and writing, on models ten times apart in size."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import tracemalloc
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import exactlp
from netlib_cases.benchmark.timing import timed

_STEPS = ("write mps", "read mps", "write lp", "read lp", "check", "write certificate")
_PER_COLUMN = 10


def scaling(options: Namespace) -> None:
    """Each step runs in a process of its own. A second run gives its peak allocation."""
    figures: dict[str, list[list[float]]] = {step: [] for step in _STEPS}
    for nonzeros in (500_000, 5_000_000):
        with tempfile.TemporaryDirectory() as folder:
            for step in _STEPS:
                code = f"from {__name__} import measure; measure({step!r}, {nonzeros}, {folder!r})"
                run = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
                figures[step].append([float(word) for word in run.stdout.split()])
    for step, (small, large) in figures.items():
        print(
            f"{step:<18} {small[0]:6.2f} s to {large[0]:6.2f} s ({large[0] / small[0]:4.1f} x)  "
            f"{small[1]:5.0f} MiB to {large[1]:5.0f} MiB ({large[1] / small[1]:4.1f} x)"
        )


def _known_optimum(nonzeros: int) -> tuple[exactlp.Model, dict[str, object]]:
    """min (Aᵀ1)·x with Ax ≥ A1 and x ≥ 0, where x = 1 and y = 1 prove each other."""
    import scipy.sparse

    noise, count = np.random.default_rng(0), nonzeros // _PER_COLUMN
    columns = np.arange(count).repeat(_PER_COLUMN)
    rows = (columns + np.tile(np.arange(_PER_COLUMN) ** 3, count)) % count
    matrix = scipy.sparse.coo_array((noise.integers(1, 9999, nonzeros) / 8, (rows, columns)))
    model = exactlp.Model.from_arrays(matrix.sum(axis=0), matrix, row_lower=matrix.sum(axis=1))
    header = {"format": "exactlp-certificate", "version": 1, "status": "optimal"}
    vectors = {
        "primal": dict.fromkeys(model.variables, "1"),
        "dual": dict.fromkeys(model.rows, "1"),
    }
    return model, {**header, "objective": str(matrix.sum()), **vectors}


def measure(step: str, nonzeros: int, folder: str) -> None:
    from exactlp.proof.certificate import certificate_from_mapping

    path = Path(folder, f"model.{step.split()[-1]}")
    work: Callable[[], object] = partial(exactlp.read, path)
    if not step.startswith("read"):
        model, proof = _known_optimum(nonzeros)
        item = certificate_from_mapping(proof) if step.endswith("certificate") else model
        work = (
            partial(exactlp.check, model, proof)
            if step == "check"
            else partial(exactlp.write, item, path)
        )
    seconds, outcome = timed(work)
    if step == "check" and not outcome:
        raise SystemExit("the certificate should hold")
    del outcome
    tracemalloc.start()
    work()
    print(seconds, tracemalloc.get_traced_memory()[1] / 2**20)
