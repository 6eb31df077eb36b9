"""Clocks, means and case files for the benchmarks."""

from __future__ import annotations

import gzip
import math
import os
import statistics
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from netlib_cases.manifest import Case, present

Outcome = TypeVar("Outcome")
SHIFT = 0.1


def timed(work: Callable[[], Outcome]) -> tuple[float, Outcome]:
    started = time.perf_counter()
    outcome = work()
    return time.perf_counter() - started, outcome


def median_time(work: Callable[[], object], runs: int = 3) -> float:
    return statistics.median(timed(work)[0] for _ in range(runs))


def geometric_mean(values: Iterable[float], shift: float = 0.0) -> float:
    logarithms = [math.log(value + shift) for value in values]
    return math.exp(sum(logarithms) / len(logarithms)) - shift if logarithms else math.nan


def chosen_cases(
    options: Namespace, *groups: str, names: Iterable[str] | None = None
) -> list[tuple[Case, Path]]:
    wanted = options.only or names
    found = [
        pair for pair in present(options.folder, *groups) if not wanted or pair[0].name in wanted
    ]
    if not found:
        sys.exit(f"none of this suite's cases is in {options.folder}")
    return found


@contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    """A plain copy, so that no solver is timed on decompression."""
    with tempfile.TemporaryDirectory() as scratch:
        plain, data = Path(scratch, "case.mps"), path.read_bytes()
        plain.write_bytes(gzip.decompress(data) if path.suffix == ".gz" else data)
        yield plain


@contextmanager
def one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
