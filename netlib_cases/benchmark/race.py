"""Run programs, a few at a time, to find the fastest on each case."""

from __future__ import annotations

import re
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from typing import NamedTuple

_POLL_SECONDS = 0.002


class Entry(NamedTuple):
    case: str
    solver: str
    command: list[str]
    success: str  # a pattern for its output, whose first group is the verdict


class Finish(NamedTuple):
    entry: Entry
    seconds: float
    verdict: str | None
    stopped: bool  # at the limit, or because another was faster


class _Run:
    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self._output = tempfile.TemporaryFile()  # noqa: SIM115 (a full pipe would stall it)
        self._started = time.perf_counter()
        self.process = subprocess.Popen(entry.command, stdout=self._output, stderr=self._output)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def finish(self) -> Finish:
        seconds, stopped = self.seconds, self.process.poll() is None
        self.process.kill()
        self.process.wait()
        with self._output as output:
            output.seek(0)
            found = re.search(self.entry.success, output.read().decode("latin-1"))
        return Finish(self.entry, seconds, found[1] if found and not stopped else None, stopped)


def race(entries: Iterable[Entry], limit: float, jobs: int) -> Iterator[Finish]:
    """Each run as it ends. A run is stopped once it has taken longer than an answer to its case."""
    waiting, running, best = list(entries), list[_Run](), dict[str, float]()
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                running.append(_Run(waiting.pop(0)))
            time.sleep(_POLL_SECONDS)
            for run in list(running):
                allowed = best.get(run.entry.case, limit)
                if run.process.poll() is None and run.seconds < allowed:
                    continue
                running.remove(run)
                finish = run.finish()
                if finish.verdict:
                    best[run.entry.case] = min(finish.seconds, allowed)
                yield finish
    finally:
        for run in running:
            run.finish()
