"""Each solver as a function from a case to its seconds, or None if it gave no right answer."""

from __future__ import annotations

import os
import re
import shutil
import statistics
import subprocess
from collections.abc import Callable
from pathlib import Path

import highspy

import exactlp
from netlib_cases.benchmark.timing import one_core, timed
from netlib_cases.manifest import Case

Solver = Callable[[Case, Path, float], "float | None"]

_REPEATED_BELOW = 0.5
_SOPLEX = [
    "soplex",
    "--readmode=1",
    "--solvemode=2",
    "--int:syncmode=1",
    "--int:checkmode=2",
    "-f0",
    "-o0",
]
SOPLEX_SETTINGS = {
    "refinement": _SOPLEX,
    "boosting": [
        *_SOPLEX,
        "--int:ratfac_minstalls=0",
        "--bool:adapt_tols_to_multiprecision=true",
        "--bool:iterative_refinement=false",
    ],
}


def median_seconds(solver: Solver, case: Case, path: Path, limit: float) -> float | None:
    """Short runs are made three times, which also leaves out the first imports."""
    seconds = solver(case, path, limit)
    if seconds is None or seconds > _REPEATED_BELOW:
        return seconds
    return statistics.median([seconds, *(solver(case, path, limit) or limit for _ in range(2))])


def _exactlp(case: Case, path: Path, limit: float) -> float | None:
    seconds, result = timed(lambda: exactlp.solve(path, time_limit=limit))
    return seconds if case.agrees(result) else None


def _exactlp_on_one_core(case: Case, path: Path, limit: float) -> float | None:
    with one_core():
        return _exactlp(case, path, limit)


def _highs(case: Case, path: Path, limit: float) -> float | None:
    def work() -> str:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("time_limit", limit)
        highs.readModel(str(path))
        highs.run()
        return str(highs.modelStatusToString(highs.getModelStatus())).lower()

    seconds, status = timed(work)
    return seconds if status == case.status else None


def run_program(command: list[str], success: str, limit: float) -> float | None:
    """The time of the whole process, if its output matches `success`."""
    try:
        seconds, run = timed(lambda: subprocess.run(command, capture_output=True, timeout=limit))
    except subprocess.TimeoutExpired:
        return None
    return seconds if re.search(success, (run.stdout + run.stderr).decode("latin-1")) else None


def _expected(case: Case) -> str:
    return "optimal" if case.status == "unknown" else case.status


def _soplex(case: Case, path: Path, limit: float) -> float | None:
    """The faster of its two exact settings. The second is cut off at the first's time."""
    best = None
    for setting in SOPLEX_SETTINGS.values():
        command = [*setting, str(path)]
        seconds = run_program(command, rf"problem is solved \[{_expected(case)}\]", best or limit)
        best = best if seconds is None else min(seconds, best or limit)
    return best


def _qsopt(case: Case, path: Path, limit: float) -> float | None:
    word = "Solved Exactly" if _expected(case) == "optimal" else f"Is {case.status}"
    return run_program(["esolver", str(path)], f"(?i)Problem {word}", limit)


def _clp(case: Case, path: Path, limit: float) -> float | None:
    return run_program(
        ["clp", str(path), "-dualsimplex"], f"(?i){_expected(case)} objective", limit
    )


def available(skipped: list[str]) -> dict[str, Solver]:
    solvers: dict[str, Solver] = {"exactlp": _exactlp, "highs": _highs}
    if hasattr(os, "sched_setaffinity"):
        solvers["one-core"] = _exactlp_on_one_core
    for program, solver in (("soplex", _soplex), ("esolver", _qsopt), ("clp", _clp)):
        if shutil.which(program):
            solvers[program] = solver
    return {
        name: solver for name, solver in solvers.items() if name == "exactlp" or name not in skipped
    }
