"""An LP in doubles, as the solvers that only guess take it."""

from __future__ import annotations

from typing import NamedTuple

from exactlp.data.types import Array


class FloatProblem(NamedTuple):
    """Minimise cost·x subject to lower ≤ (x, Ax) ≤ upper, with A stored by columns."""

    starts: Array
    rows: Array
    values: Array
    cost: Array
    lower: Array
    upper: Array
