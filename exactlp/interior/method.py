"""An LP in doubles on its way to the central path and back: its scaling, and whether it pays."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from exactlp.data.float_problem import FloatProblem
from exactlp.data.types import Array
from exactlp.interior.newton import NewtonSystem
from exactlp.interior.path import CentralPath
from exactlp.memory import room
from exactlp.tuning import TUNING

_SCALING_ROUNDS = 4
_SHARE_OF_MEMORY = 1 / 8


def near_optimum(floats: FloatProblem, poll: Callable[[], None]) -> tuple[Array, Array] | None:
    """The levels and the reduced costs of the variables and rows, ready for a crossover.

    None if the factors would be too dear, or the path leads to no optimum.
    """
    count, size = len(floats.cost), len(floats.lower)
    if not len(floats.values):
        return None
    columns = np.arange(count).repeat(np.diff(floats.starts))
    order = np.lexsort((floats.rows, columns))
    rows, values = floats.rows[order], floats.values[order]
    units = _units(count + rows, columns, np.abs(values), count, size)
    values = values * units[columns] / units[count + rows]
    system = NewtonSystem(rows, columns, values, (size - count, count), poll)
    most_products = TUNING.most_products_per_entry * (len(values) + size)
    if not system.ldl.analyse(most_products, most_bytes=_SHARE_OF_MEMORY * room()):
        return None

    bounds = np.abs(np.concatenate([floats.lower / units, floats.upper / units]))
    units = units * _typical(bounds[np.isfinite(bounds)])
    cost = np.concatenate([floats.cost, np.zeros(size - count)]) * units
    cost_unit = _typical(np.abs(cost))
    path = CentralPath(system, cost / cost_unit, floats.lower / units, floats.upper / units)
    with np.errstate(all="ignore"):
        end = path.follow()
    return None if end is None else (end[0] * units, end[1] * cost_unit / units)


def _units(rows: Array, columns: Array, sizes: Array, count: int, size: int) -> Array:
    """Powers of two, in which each row and column of A has a length of about 1 (Ruiz)."""
    factors = np.ones(size)
    for _ in range(_SCALING_ROUNDS):
        squares = (sizes * factors[rows] * factors[columns]) ** 2
        sums = np.bincount(rows, squares, size) + np.bincount(columns, squares, size)
        factors /= np.where(sums > 0, sums, 1) ** 0.25
    factors[count:] = 1 / factors[count:]
    return _power_of_two(factors)


def _typical(sizes: Array) -> float:
    """The median, without NumPy's own, whose first call imports more than a short solve takes."""
    ordered = np.sort(sizes[sizes > 0])
    return float(_power_of_two(ordered[len(ordered) // 2])) if len(ordered) else 1.0


def _power_of_two(sizes: Array) -> Array:
    powers: Array = np.exp2(np.round(np.log2(sizes)))
    return powers
