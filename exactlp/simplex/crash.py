"""A triangular starting basis."""

from __future__ import annotations

import numpy as np

from exactlp.model.basis import AT_LOWER, BASIC
from exactlp.model.types import Array
from exactlp.simplex.form import StandardForm

_LONGEST_COLUMN = 10  # longer ones make the inverse dense


def crash_states(form: StandardForm) -> Array:
    """Replace the slacks of equations, which have to leave anyway, by variables without a cost.

    Those keep the duals at zero. Loosely bounded and short columns go first, and a column may
    pivot only on a large entry in a row that no earlier one touches.
    """
    count, bounds = form.variable_count, form.bounds
    states = np.full(form.size, BASIC, dtype=np.int8)
    states[:count] = AT_LOWER
    fixed = bounds.has_lower & bounds.has_upper & (bounds.lower == bounds.upper)
    open_rows = set(fixed[count:].nonzero()[0].tolist())
    sides = bounds.has_lower[:count].astype(int) + bounds.has_upper[:count]
    lengths = np.diff(form.starts[: count + 1])
    order = np.lexsort((lengths, sides))
    usable = ~fixed[:count] & ~form.cost[:count].astype(bool) & (lengths <= _LONGEST_COLUMN)
    half = form.arithmetic.ratio(1, 2)
    for position in order[usable[order]].tolist():
        column = form.columns[position]
        rows = [row for row in column if row in open_rows]
        if not rows:
            continue
        row = max(rows, key=lambda row: abs(column[row]))
        if abs(column[row]) >= half * max(map(abs, column.values())):
            states[position], states[count + row] = BASIC, AT_LOWER
            open_rows.difference_update(rows)
    return states
