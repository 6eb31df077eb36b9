"""HiGHS's own branch and cut, as a source of points. It waits in its thread between turns."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from exactlp.data.float_problem import FloatProblem
from exactlp.data.types import Array
from exactlp.highs.instance import Instance
from exactlp.monitor import SECONDS_BETWEEN_POLLS, Monitor
from exactlp.parallel.threads import Job


class Scout:
    def __init__(self, floats: FloatProblem, integer: Array, monitor: Monitor) -> None:
        self.has_ended = False
        self._floats = floats
        self._integer = integer
        self._monitor = monitor
        self._instance = Instance()
        self._job: Job[None] | None = None
        self._points: list[Array] = []
        self._end_of_turn = math.inf
        self._resting = threading.Event()
        self._resume = threading.Semaphore(0)

    def run_for(self, seconds: float, meanwhile: Callable[[], None]) -> list[Array]:
        """The points of this turn, each better than the last. HiGHS may overstay a little."""
        self._end_of_turn = time.perf_counter() + seconds
        self._resting.clear()
        if self._job is None:
            self._job = Job(self._run)
        else:
            self._resume.release()
        while not self._resting.wait(SECONDS_BETWEEN_POLLS):
            self._monitor.poll()
            meanwhile()
        points, self._points = self._points, []
        return points

    def close(self) -> None:
        """It returns once HiGHS has stopped."""
        self._end_of_turn = math.inf
        self._resume.release()
        while self._job is not None and not self._job.wait(0):
            self._instance.stop()
            self._job.wait(SECONDS_BETWEEN_POLLS / 10)

    def _run(self) -> None:
        try:
            with suppress(ValueError):  # it refuses the model
                self._instance.load(self._floats, self._integer)
                self._instance.pulse.on_beat = self._rest_if_due
                self._instance.branch_and_cut(self._note_point, self._monitor.seconds_left)
        finally:
            self._instance.pulse.on_beat = None
            self.has_ended = True
            self._resting.set()

    def _note_point(self, point: Any) -> None:
        self._points.append(np.array(point))

    def _rest_if_due(self) -> None:
        if time.perf_counter() >= self._end_of_turn:
            self._resting.set()
            self._resume.acquire()
