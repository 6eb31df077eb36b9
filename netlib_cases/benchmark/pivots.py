"""The speed of our simplex beside that of an earlier release, each in a process of its own."""

from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path
from typing import NamedTuple

from netlib_cases.benchmark import jobs
from netlib_cases.benchmark.processes import run_job
from netlib_cases.benchmark.timing import geometric_mean
from netlib_cases.benchmark.tough_cases import Files, ToughCase, case_files


class Trial(NamedTuple):
    field: str
    bits: int
    pivots: int
    cases: tuple[ToughCase, ...]


def _netlib(*names: str) -> tuple[ToughCase, ...]:
    return tuple(ToughCase(name, group="netlib") for name in names)


_SPARSE = Trial(
    "double-double", 106, 1200, (*_netlib("25fv47", "pilot"), ToughCase("l30"), ToughCase("leduc9"))
)
DENSE = Trial("wide", 256, 300, (ToughCase("delsarte_200_40"), ToughCase("packing_24_60_400")))
_SMALL = _netlib("adlittle", "share2b", "sc205", "israel")
_OBJECT_FIELDS = {"mpq": None, "fraction": None, "mpf": 128, "mpfr": 128}


def pivots(options: Namespace) -> None:
    if options.released is None:
        sys.exit("this suite needs --released FOLDER")

    def wanted(cases: tuple[ToughCase, ...]) -> list[ToughCase]:
        return [case for case in cases if not options.only or case.name in options.only]

    with case_files(options.folder) as files:
        for trial in (_SPARSE, DENSE):
            if cases := wanted(trial.cases):
                _compiled_field(trial, cases, files, options.released)
        if cases := wanted(_SMALL):
            _object_fields(cases, files, options.released)


def _compiled_field(trial: Trial, cases: list[ToughCase], files: Files, release: Path) -> None:
    print(f"{'µs a pivot':<18} {trial.field:>13} {'released mpfr':>14}    gain  pivots")
    bits, gains = trial.bits if trial.field == "wide" else None, []
    for case in cases:
        path = files.mps(case)
        ours, made = run_job(jobs.pivot_seconds, path, trial.field, bits, trial.pivots)
        before, made_before = run_job(
            jobs.pivot_seconds, path, "mpfr", trial.bits, trial.pivots, release=release
        )
        gains.append(before / ours)
        print(
            f"{case.name:<18} {1e6 * ours:13,.0f} {1e6 * before:14,.0f} {gains[-1]:7.1f}  "
            f"{made} and {made_before}",
            flush=True,
        )
    print(f"at {trial.bits} bits, {trial.field} is {geometric_mean(gains):.1f} times as fast\n")


def _object_fields(cases: list[ToughCase], files: Files, release: Path) -> None:
    print(f"{'ms a solve':<18} {'now':>9} {'released':>9}    gain")
    for field, bits in _OBJECT_FIELDS.items():
        gains = []
        for case in cases:
            (ours, status), (before, status_before) = (
                run_job(jobs.simplex_seconds, files.mps(case), field, bits, release=folder)
                for folder in (None, release)
            )
            gains.append(before / ours)
            print(
                f"{field:<9}{case.name:<9} {1000 * ours:9.1f} {1000 * before:9.1f} "
                f"{gains[-1]:7.2f}  {status} and {status_before}",
                flush=True,
            )
        print(f"{field} is {geometric_mean(gains):.2f} times as fast as in the release")
