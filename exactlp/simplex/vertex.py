"""The simplex's current basic solution, for the bounds and costs that it is working with."""

from __future__ import annotations

import math
import sys
from typing import TYPE_CHECKING

import numpy as np

from exactlp.data.basis import AT_LOWER, BASIC
from exactlp.data.types import Array
from exactlp.kernels.precision import Precision
from exactlp.kernels.primal_values import PrimalValues
from exactlp.kernels.scalar import Flags, Number, Scalar, Scalars, flags, indices, scalars
from exactlp.kernels.thresholds import FEW_UPDATES, MOST_REPAIRS, MOST_UPDATES
from exactlp.kernels.work_vector import WorkVector
from exactlp.simplex.factors import BasisFactors
from exactlp.simplex.noise import perturb, scrambled
from exactlp.simplex.pricing import Pricing
from exactlp.simplex.stalling import GaveUp

if TYPE_CHECKING:
    from exactlp.simplex.form import StandardForm


class Vertex:
    """Keeps the factors, the primal values and the reduced costs in step. The phases only read
    those three, and change them through this class.

    The form's bounds and costs are the *true* ones. A phase may replace or perturb its working
    copies, and `use_true_bounds` and `use_true_costs` do nothing unless one has.
    """

    form: StandardForm
    precision: Precision
    states: Array
    primal: PrimalValues
    factors: BasisFactors
    pricing: Pricing
    _lower: Scalars
    _upper: Scalars
    _has_lower: Flags
    _has_upper: Flags
    _cost: Array
    _bounds_are_true: bool  # and the levels are those of the basis, but for `_moved`
    _costs_are_true: bool  # and the reduced costs are those of the basis
    _moved: WorkVector  # −N Δz_N, for the nonbasic positions that have followed a bound
    _by_row: WorkVector
    _by_position: WorkVector
    _signs: WorkVector
    _perturbations: int
    _repairs: int
    _drift: int  # pivots since the levels and the reduced costs were computed from scratch
    _most_condition_bits: float

    def __init__(self, form: StandardForm) -> None:
        arithmetic = form.arithmetic
        self.form = form
        self.precision = arithmetic.precision
        self.primal = PrimalValues(self.precision, form.columns)
        self.states = self.primal.states
        self.factors = BasisFactors(self.precision, form.columns)
        everything = np.ones(form.size, np.bool_)
        weights = arithmetic.unit_weights(form.size)
        self.pricing = Pricing(arithmetic, form.columns, everything, weights)
        self._lower = scalars(form.bounds.lower)
        self._upper = scalars(form.bounds.upper)
        self._has_lower = flags(form.bounds.has_lower)
        self._has_upper = flags(form.bounds.has_upper)
        self._cost = form.cost.copy()
        self._bounds_are_true = self._costs_are_true = False
        self._moved = WorkVector(self.precision, form.row_count)
        self._by_row = WorkVector(self.precision, form.row_count)
        self._by_position = WorkVector(self.precision, form.size)
        self._signs = WorkVector(self.precision, form.row_count)
        self._perturbations = self._drift = 0
        self.start_solve(math.inf)

    def start_solve(self, most_condition_bits: float) -> None:
        self._repairs = 0
        self._most_condition_bits = most_condition_bits

    def move_to(self, states: Array) -> bool:
        """Take up another basis, and tell whether it was regular."""
        sound = self.factors.sound
        if sound and states.tobytes() == self.states.tobytes():
            return True
        unchanged: bool = sound and (states == BASIC).tobytes() == (self.states == BASIC).tobytes()
        self._set_states(states)
        return unchanged or not self._factorise()

    def note_basis(self, states: Array) -> None:
        """Only remember it, at no cost. Anything else needs a `move_to` first."""
        self._set_states(states)
        self.factors.discard()

    def _set_states(self, states: Array) -> None:
        self.primal.set_states(states)
        self._bounds_are_true = self._costs_are_true = False

    # The true data

    def change_bound(self, position: int, upper: bool, exists: bool, value: Scalar) -> None:
        """It costs one column. The next solve moves the basic levels for all changes at once."""
        if upper:
            self._upper[position] = value
            self._has_upper[position] = exists
        else:
            self._lower[position] = value
            self._has_lower[position] = exists
        if self.pricing.shared:
            self._bounds_are_true = False
        if not self._bounds_are_true:
            return
        primal = self.primal
        primal.move_bound(position, upper, exists, value, self._moved)
        can_rise = primal.can_move(position, True)
        can_fall = primal.can_move(position, False)
        if not self.pricing.reduced.set_move(position, can_rise, can_fall):
            self._costs_are_true = False

    def change_bounds(self, upper: bool, positions: Array, exists: Array, values: Array) -> None:
        places = indices(positions)
        is_finite = flags(exists)
        bounds = scalars(values)
        for entry in range(len(positions)):
            self.change_bound(places[entry], upper, is_finite[entry] != 0, bounds[entry])

    def change_costs(self, cost: Array) -> None:
        self.form.cost[:] = cost
        self._costs_are_true = False

    def use_true_bounds(self) -> None:
        if not self._bounds_are_true:
            self.set_bounds(self.form.bounds, self.states)
            self._bounds_are_true = True
        elif self._moved.count:
            self.factors.solve(self._moved, self._by_position)
            self.primal.follow(self._by_position)
            self._moved.clear()

    def use_true_costs(self) -> None:
        if not self._costs_are_true:
            self.set_costs(self.form.cost)
            self._costs_are_true = True

    # The working data

    def set_bounds(self, bounds: tuple[Array, Array, Array, Array], states: Array) -> None:
        """`states` may move nonbasic positions. The reduced costs are stale afterwards."""
        self._set_states(states)
        self.primal.set_bounds(bounds[0], bounds[1], bounds[2], bounds[3])
        self._recompute_levels()

    def set_costs(self, cost: Array) -> None:
        self._cost[:] = cost
        self._costs_are_true = False
        self.recompute_reduced_costs()

    def shift_cost(self, position: int, amount: Scalar) -> None:
        """Its reduced cost is left as it is, which suits a position that is about to enter."""
        costs = scalars(self._cost)
        costs[position] += amount
        self._costs_are_true = False

    def shift_costs(self, positions: Array, amounts: Array) -> None:
        self.precision.add_at(self._cost, positions, amounts)
        self.set_costs(self._cost)

    def shift_bound(self, position: int, upper: bool) -> None:
        """Move a bound of a basic position to its level."""
        if not self.precision.exact:  # or else it is there already
            self.primal.shift_bound(position, upper)
            self._bounds_are_true = False

    def perturb_costs(self) -> None:
        """Push each nonbasic reduced cost away from zero, by a random amount, to break ties."""
        can_rise, can_fall = self.primal.moves()[:2]
        positions = (can_rise != can_fall).nonzero()[0]
        self._perturb(self._cost, positions, can_rise[positions])
        self.set_costs(self._cost)

    def perturb_bounds(self) -> None:
        """Move the bounds of the basic positions outwards, by random amounts, to break ties."""
        lower, upper, has_lower, has_upper = self.primal.bounds()
        basic = self.states == BASIC
        self._perturb(lower, (basic & has_lower).nonzero()[0], False)
        self._perturb(upper, (basic & has_upper).nonzero()[0], True)
        self.set_bounds((lower, upper, has_lower, has_upper), self.states)

    def _perturb(self, values: Array, positions: Array, up: Array | bool) -> None:
        self._perturbations += 1
        perturb(self.form.arithmetic, values, positions, up, self._perturbations)

    # Computation from scratch

    def refactor(self) -> None:
        self._repairs += self._factorise()
        if self._repairs > MOST_REPAIRS:
            raise GaveUp("the basis keeps turning singular")
        limited: bool = self._most_condition_bits < math.inf
        if limited and self.condition_bits() > self._most_condition_bits:
            raise GaveUp("the basis is too ill-conditioned")
        self.recompute()

    def recompute(self) -> None:
        """Inexact fields get rid of what the updates have let drift."""
        self._drift = 0
        if not self.precision.exact:
            self._recompute_levels()
            self.recompute_reduced_costs()

    def is_fresh(self) -> bool:
        """Whether the levels and the reduced costs are accurate enough to end a phase on."""
        most = MOST_UPDATES if self.factors.accurate else FEW_UPDATES
        return self.precision.exact or (self._drift <= most and not self.factors.due)

    def _factorise(self) -> bool:
        """True if the basis had to be repaired."""
        before = self.states == BASIC
        basic = self.factors.refactor(before)
        if basic is before:
            return False
        self.primal.set_states(np.where(basic, BASIC, np.where(before, AT_LOWER, self.states)))
        return True

    def _recompute_levels(self) -> None:
        self._moved.clear()
        self.primal.rest(self._by_row)
        self.factors.solve(self._by_row, self._by_position)
        self.primal.assign(self._by_position)
        self.pricing.set_moves(self.primal.moves())

    def recompute_reduced_costs(self) -> None:
        """d = c − Aᵀy."""
        self.pricing.recompute(self._cost, self.duals())

    # Questions

    def duals(self) -> WorkVector:
        """y = B⁻ᵀc_B for the working costs. It lasts until the next call of any method."""
        costs = scalars(self._cost)
        side = self._by_position
        side.clear()
        for position in range(side.size):
            if self.primal.state(position) == BASIC and costs[position]:
                side.put(position, costs[position])
        self.factors.solve_transposed(side, self._by_row)
        return self._by_row

    def inverse_row(self, position: int) -> WorkVector:
        """The row of B⁻¹ of a basic position. It lasts as long as the duals do."""
        self.factors.row(position, self._by_row)
        return self._by_row

    def objective(self) -> Number:
        """For the working costs."""
        return self.primal.objective(self._cost)

    def condition_bits(self) -> int:
        """About log₂‖B⁻¹‖, from one solve with random signs. The entries of B are scaled to 1."""
        arithmetic = self.form.arithmetic
        if not self._signs.count:
            rows = np.arange(self._signs.size, dtype=np.intp)
            self._signs.load(rows, arithmetic.signs(2 * (scrambled(rows) >> 31) - 1))
        self.factors.solve(self._signs, self._by_position)
        try:
            largest = arithmetic.field.to_fraction(self._by_position.largest())
        except (OverflowError, ValueError):  # a double has overflowed
            return sys.float_info.max_exp
        return int(largest.numerator.bit_length() - largest.denominator.bit_length())

    # Steps

    def flip(self, positions: Array) -> None:
        """Move boxed nonbasic positions to their other bound."""
        self.pricing.flip(positions)
        self.primal.flip(positions, self._by_row)
        self.factors.solve(self._by_row, self._by_position)
        self.primal.follow(self._by_position)

    def exchange(
        self,
        slot: int,
        entering: int,
        leaving: int,
        to_upper: bool,
        column: WorkVector,
        dual_step: Number,
    ) -> None:
        """After the dual step along the pivot row: take the primal step, and change the basis."""
        movable = -1 if self.primal.is_fixed(leaving) else leaving
        self.pricing.exchange(slot, entering, movable, to_upper, dual_step)
        self.primal.exchange(entering, leaving, to_upper, column)
        self.factors.exchange(entering, leaving, column)
        self._drift += 1
