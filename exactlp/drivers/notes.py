"""Where a result gets its notes when it is asked for them. An optimum loads nothing for that."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from exactlp.model.result import Remark, Result, Status


def remarker(time_limit: float | None) -> Callable[[Result], Remark | None]:
    """The work on a note keeps to the time limit that the solve had."""
    return partial(_remark_on, time_limit)


def _remark_on(time_limit: float | None, result: Result) -> Remark | None:
    if result.status not in (Status.INFEASIBLE, Status.UNBOUNDED):
        return None
    from exactlp.drivers.margins import thin_margin

    return thin_margin(result, time_limit)
