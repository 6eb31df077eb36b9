"""A line of live progress on standard error."""

from __future__ import annotations

import sys
import time
from typing import Any

from exactlp.errors import printable
from exactlp.monitor import Stage

_QUIET_SECONDS = 0.5


def stage_title(stage: Stage) -> str:
    if stage.bits is None or stage.name in ("oracle", "refinement"):
        return stage.name
    return f"{stage.name} at {stage.bits} bits"


class LiveProgress:
    """Quick work shows nothing, and does not pay for importing rich."""

    def __init__(self, label: str = "") -> None:
        self._label = f"{printable(label)}: " if label else ""
        self._started = time.perf_counter()
        self._status: Any = None

    def __enter__(self) -> LiveProgress:
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()

    def __call__(self, stage: Stage) -> None:
        elapsed = time.perf_counter() - self._started
        if elapsed < _QUIET_SECONDS or stage.outcome is not None:
            return
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

        text = Text(
            f"{self._label}{stage_title(stage)}, {stage.iterations:,} iterations, {elapsed:.0f} s"
        )
        if self._status is None:
            self._spinner = Spinner("dots", text)
            console = Console(file=sys.stderr)
            self._status = Live(
                self._spinner, console=console, transient=True, redirect_stdout=False
            )
            self._status.start()
        self._spinner.update(text=text)

    def clear(self) -> None:
        if self._status is not None:
            self._status.stop()
            self._status = None
