"""The problem as the simplex sees it: minimise c·z subject to [A −I] z = 0 and bounds on z."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from exactlp.linalg.rational import sparse_columns
from exactlp.linalg.scaling import balancing_shifts
from exactlp.model.matrix import group_starts
from exactlp.model.problem import Problem
from exactlp.model.types import Array
from exactlp.simplex.arithmetic import Arithmetic, rough


@dataclass
class Bounds:
    """By position. A bound that does not exist is stored as zero."""

    lower: Array
    upper: Array
    has_lower: Array
    has_upper: Array

    def copy(self) -> Bounds:
        return Bounds(*(part.copy() for part in vars(self).values()))


class StandardForm:
    """The data in the field, scaled by powers of two: no digit is lost and no basis changes."""

    def __init__(self, problem: Problem, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic
        self.variable_count = count = problem.variable_count
        self.row_count, self.size = problem.row_count, problem.size
        matrix, shifts = problem.matrix, balancing_shifts(problem)
        self.level_shifts = shifts.levels
        slacks = np.arange(self.row_count)
        self.entry_rows = np.concatenate([matrix.rows, slacks])
        self.entry_positions = np.concatenate([matrix.columns, count + slacks])
        self.entry_values = np.concatenate(
            [
                arithmetic.convert(matrix.entries, shifts.entries),
                arithmetic.zeros(self.row_count) - arithmetic.one,
            ]
        )
        self.starts = group_starts(self.entry_positions, self.size)
        self.columns = sparse_columns(self.starts, self.entry_rows, self.entry_values)
        squares = rough(self.entry_values) ** 2
        self.column_norms = np.bincount(self.entry_positions, squares, self.size)  # ‖aⱼ‖²
        cost = arithmetic.convert(problem.minimized_cost, shifts.costs)
        self.cost = np.concatenate([cost, arithmetic.zeros(self.row_count)])
        self.bounds = Bounds(
            arithmetic.convert(problem.lower, shifts.levels),
            arithmetic.convert(problem.upper, shifts.levels),
            problem.lower.finite,
            problem.upper.finite,
        )
