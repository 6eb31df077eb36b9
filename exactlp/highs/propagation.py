"""A few rows that contradict each other, found by propagating bounds in doubles.

A row Σ aⱼxⱼ ≤ b bounds each of its terms by b less the least that the others can be. Tighter
bounds then serve other rows, until the two bounds of some variable cross.
"""

from __future__ import annotations

import numpy as np

from exactlp.data.float_problem import FloatProblem
from exactlp.data.types import Array

_MOST_ROUNDS = 50
_NOISE = 1e-7  # relative; a smaller gain or gap does not count


def suspect_rows(floats: FloatProblem) -> Array:
    """A mask of the rows that are likely to be behind a presolve's verdict of infeasibility.

    If propagation finds none, they are the shorter half: presolves substitute with short rows.
    """
    with np.errstate(all="ignore"):
        propagation = _Propagation(floats)
        changed = np.ones(len(propagation.ceilings), dtype=bool)
        for _ in range(_MOST_ROUNDS):
            changed = propagation.tighten(changed)
            if not changed.any():
                break
            if (variable := propagation.crossed()) is not None:
                return propagation.rows_behind(variable)
    lengths = np.bincount(floats.rows, minlength=len(floats.lower) - len(floats.cost))
    short: Array = lengths <= np.sort(lengths)[len(lengths) // 2]
    return short


class _Propagation:
    """Each side of a row is an inequality Σ |a|·z ≤ b, over the 2n *literals* z = xⱼ and z = −xⱼ.

    So only ceilings are needed: the least value of a literal is minus the ceiling of its opposite.
    """

    def __init__(self, floats: FloatProblem) -> None:
        self._count = count = len(floats.cost)
        self._sides = np.concatenate([floats.upper[count:], -floats.lower[count:]])
        self.ceilings = np.concatenate([floats.upper[:count], -floats.lower[:count]])
        inequalities = np.concatenate([floats.rows, floats.rows + len(self._sides) // 2])
        values = np.concatenate([floats.values, -floats.values])
        columns = np.tile(np.arange(count).repeat(np.diff(floats.starts)), 2)
        kept = np.isfinite(self._sides)[inequalities] & (values != 0)
        self._inequalities, self._sizes = inequalities[kept], np.abs(values[kept])
        self._literals = (columns + count * (values < 0))[kept]
        self._opposites = (columns + count * (values > 0))[kept]
        self._reasons: list[Array] = []  # for each round, the terms that lowered a ceiling

    def tighten(self, changed: Array) -> Array:
        """One round over the inequalities that the changed ceilings touch. What it changes."""
        touched = np.zeros(len(self._sides), dtype=bool)
        touched[self._inequalities[changed[self._opposites]]] = True
        terms = touched[self._inequalities].nonzero()[0]
        owners, literals = self._inequalities[terms], self._literals[terms]

        least = -self._sizes[terms] * self.ceilings[self._opposites[terms]]
        infinite = np.isinf(least)
        least[infinite] = 0
        room = self._sides - np.bincount(owners, least, len(touched))
        others_finite = np.bincount(owners, infinite, len(touched))[owners] == infinite
        limits = (room[owners] + least) / self._sizes[terms]
        better = others_finite & (limits + _margin(limits) < self.ceilings[literals])

        terms, literals, limits = terms[better], literals[better], limits[better]
        np.minimum.at(self.ceilings, literals, limits)
        best = np.full(len(self.ceilings), -1)
        attained = limits == self.ceilings[literals]
        best[literals[attained]] = terms[attained]
        self._reasons.append(best[best >= 0])
        lowered: Array = best >= 0
        return lowered

    def crossed(self) -> int | None:
        """The variable whose bounds cross most."""
        upper, lower = self.ceilings[: self._count], -self.ceilings[self._count :]
        gaps = np.nan_to_num((lower - upper) / _margin(upper), nan=0)
        return int(gaps.argmax()) if gaps.max() > 1 else None

    def rows_behind(self, variable: int) -> Array:
        """Trace the variable's two bounds back through the rounds."""
        needed = np.zeros(len(self.ceilings), dtype=bool)
        needed[[variable, variable + self._count]] = True
        used = np.zeros(len(self._sides), dtype=bool)
        for terms in reversed(self._reasons):
            used[self._inequalities[terms[needed[self._literals[terms]]]]] = True
            needed[self._opposites[used[self._inequalities]]] = True
        by_upper, by_lower = used.reshape(2, -1)
        rows: Array = by_upper | by_lower
        return rows


def _margin(values: Array) -> Array:
    margins: Array = _NOISE * (1 + np.abs(values))
    return margins
