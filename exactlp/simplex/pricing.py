"""Run the columns' work here or in worker processes, with the same results either way."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from exactlp.parallel.worker import available_cores
from exactlp.simplex.columns import Columns
from exactlp.simplex.form import StandardForm

if TYPE_CHECKING:
    from exactlp.simplex.team import Team

# Workers pay once pricing is most of the work, outweighs its messages, and has gone on for
# longer than their start takes.
_LEAST_SECONDS = 0.6
_LEAST_SHARE = 0.6
_LEAST_SECONDS_PER_ROW = 0.01
_MOST_WORKERS = 8


class Pricing:
    """`tell` and `ask` call a method of `Columns` on every share, in the order of the calls.

    This process holds the first share. With `workers=None` it holds all, until `reconsider` finds
    that more would pay. The pivots do not depend on that, so neither do they on the clock.
    """

    def __init__(self, form: StandardForm, workers: int | None, poll: Callable[[], None]) -> None:
        self._local = Columns.whole(form)
        self._poll = poll
        self._team: Team | None = None
        self._undecided = workers is None and available_cores() > 1
        self._requested = workers or 1
        self._started = time.perf_counter()
        self._seconds = 0.0

    @property
    def workers(self) -> int:
        return self._local.stride

    def __enter__(self) -> Pricing:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._team is not None:
            self._team.stop()

    def reconsider(self) -> None:
        """Call while no pivot row is held."""
        if self.workers > 1:
            return
        if self._team is None and (self._requested > 1 or self._would_pay()):
            from exactlp.simplex.team import Team

            size = min(available_cores(), _MOST_WORKERS) if self._undecided else self._requested
            self._team = Team(self._local.arithmetic, self._poll)
            self._team.start(size)
        # Workers that nobody asked for are not waited for.
        if self._team is not None and (self._requested > 1 or self._team.ready()):
            self._local = self._team.hand_over(self._local)

    def _would_pay(self) -> bool:
        return (
            self._undecided
            and self._seconds > _LEAST_SECONDS
            and self._seconds > _LEAST_SECONDS_PER_ROW * self._local.rows_priced
            and self._seconds > _LEAST_SHARE * (time.perf_counter() - self._started)
        )

    def tell(self, method: Callable[..., None], *arguments: Any) -> None:
        """Workers carry it out while this process goes on."""
        self._call(method, arguments, reply=False)

    def ask(self, method: Callable[..., Any], *arguments: Any) -> list[Any]:
        return self._call(method, arguments, reply=True)

    def _call(self, method: Callable[..., Any], arguments: Any, reply: bool) -> list[Any]:
        team = self._team if self.workers > 1 else None
        if team is not None:
            team.send(method.__name__, arguments, reply)
        started = time.perf_counter()
        own = method(self._local, *arguments)
        self._seconds += time.perf_counter() - started
        return [own, *team.replies()] if team is not None and reply else [own]
