"""Run one of `jobs` in a new process, on this exactlp or on an earlier release."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import exactlp
from netlib_cases.benchmark import jobs

Answer = TypeVar("Answer")


def run_job(
    job: Callable[..., Answer],
    *arguments: object,
    release: Path | None = None,
    timeout: float | None = None,
) -> Answer:
    """`release` is the folder that holds the package. Paths among the arguments become text."""
    folder = (release or Path(exactlp.__file__).parents[1]).resolve()
    run = subprocess.run(
        [sys.executable, jobs.__file__],
        input=json.dumps([job.__name__, arguments], default=str),
        env=os.environ | {"PYTHONPATH": str(folder)},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
        timeout=timeout,
    )
    answer: Answer
    source, answer = json.loads(run.stdout)
    if Path(source).parents[1].resolve() != folder:
        sys.exit(f"{folder} does not hold the package exactlp")
    return answer
