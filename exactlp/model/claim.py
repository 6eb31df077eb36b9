"""What a solver believes at its last basis. It counts for nothing until it has been checked."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from exactlp.model.result import Status
from exactlp.model.types import Array


class Claim(NamedTuple):
    """`status` is APPROXIMATE where the solver gave up.

    `witness` maps positions to weights. For INFEASIBLE these are basic positions that cannot all
    be brought up to their lower bound (+) or down to their upper bound (−). For UNBOUNDED it
    is the nonbasic position that can rise (+1) or fall (−1) for ever.
    """

    status: Status
    states: Array
    witness: Mapping[int, int] | None = None
