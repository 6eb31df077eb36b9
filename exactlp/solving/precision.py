"""Our simplex at rising precision (Applegate, Cook, Dash and Espinoza), and then exactly.

The precision follows the basis at hand: a condition of 2^k calls for a little over 2k bits.
"""

from __future__ import annotations

import math
from dataclasses import replace

from exactlp.data.answer import Answer, Claim, Status
from exactlp.data.basis import slack_states
from exactlp.errors import ExactLPError
from exactlp.exact.effort import is_costly_to_test
from exactlp.exact.prover import Prover
from exactlp.fields.builtin import (
    DEFAULT_BITS,
    DOUBLE_BITS,
    DOUBLE_DOUBLE_BITS,
    FloatField,
    MpqField,
    choose_field,
    double_double_field,
)
from exactlp.fields.field import Field
from exactlp.fields.storage import LIMB_BITS
from exactlp.kernels.thresholds import FEASIBILITY
from exactlp.monitor import Stage
from exactlp.simplex.relaxation import Relaxation
from exactlp.solving.options import Options
from exactlp.tuning import TUNING


class Escalation:
    """Runs of the simplex from the prover's basis, which is the latest however a run ends."""

    def __init__(self, prover: Prover, relaxation: Relaxation, options: Options) -> None:
        self._prover = prover
        self._relaxation = relaxation
        self._options = options
        self._cap = options.max_bits or math.inf

    def in_field(self, field: Field, name: str) -> Answer | None:
        """One stage: the simplex, and the exact test of where it ends."""
        prover = self._prover
        with prover.monitor.stage(name, field.bits) as stage:
            claim, _ = self._pivot(field, stage, may_decline=False)
            answer = prover.prove(claim)
            if answer is None and field.exact:
                answer = prover.prove(claim, rational=True)
                if answer is None:
                    raise ExactLPError(
                        f"the checker rejects what the simplex found in the field {field.name}; "
                        "either that field's arithmetic is not exact, or this is a bug in exactlp"
                    )
            return prover.record(stage, answer)

    def rising_from(self, bits: int, condition_bits: float | None = None) -> Answer | None:
        """From this precision on, or from what the condition needs.

        None under a cap, and where a restated problem has to be handed back.
        The method "escalate" tests every basis exactly and rises by the factor `growth`. "auto"
        spares the test where the precision was plainly too low, and rises by what a round showed.
        """
        prover, cap = self._prover, self._cap
        adaptive = self._options.method == "auto"
        if condition_bits is not None and condition_bits > TUNING.usable_condition * bits:
            bits = self._precision_for(condition_bits, bits)
        while True:
            bits, before = int(min(bits, cap)), prover.states
            with prover.monitor.stage("escalation", bits) as stage:
                claim, condition = self._pivot(self._field(bits), stage, adaptive and bits < cap)
                idle = before is not None and before.tobytes() == claim.states.tobytes()
                if (
                    not adaptive
                    or bits == cap
                    or self._is_worth_testing(claim, condition, bits, idle)
                ):
                    if answer := prover.record(stage, prover.prove(claim)):
                        return replace(answer, condition_bits=condition)
                    if prover.is_restated and claim.status is not Status.OPTIMAL:
                        return None
                elif stage.remark is None and condition <= TUNING.usable_condition * bits:
                    stage.remark = "one more precision costs less than the exact test"
                elif stage.remark is None:
                    stage.remark = f"the basis's condition is about 2^{condition:.0f}"
            if bits >= cap:
                return None
            bits = next_precision(bits, self._options)
            if adaptive:
                bits = _at_least(bits, max(_bits_for(condition), _bits_to_see(stage)))
            if bits > TUNING.most_bits and cap == math.inf:
                return None if prover.is_restated else self.in_field(MpqField(), "exact pivots")

    def _is_worth_testing(self, claim: Claim, condition_bits: float, bits: int, idle: bool) -> bool:
        """A basis at the limit of its precision is seldom optimal, and waits until the next leaves
        it as it is. One whose test costs much waits until the pivots are dying out."""
        if claim.status is Status.APPROXIMATE:
            return False
        if idle:
            return True
        if condition_bits > TUNING.usable_condition * bits:
            return False
        if bits == DOUBLE_BITS or (bits > DOUBLE_DOUBLE_BITS and self._pivots_die_out()):
            return True
        return not is_costly_to_test(self._prover.problem, claim.states)

    def _pivots_die_out(self) -> bool:
        *earlier, _ = self._prover.monitor.stages
        before = earlier[-1].iterations if earlier else 0
        return self._relaxation.pivots <= TUNING.dying_out * before

    def is_in_doubles(self) -> bool:
        """Whether the latest run was, so that the data were within their range."""
        return self._relaxation.bits == DOUBLE_BITS

    def suits_doubles(self) -> bool:
        """Whether a solver in doubles can take up the prover's basis without spoiling it."""
        if self._prover.states is None:
            return True
        return self._measured_condition(DOUBLE_BITS) <= TUNING.most_bits_lost_in_doubles

    def measured_precision(self) -> int:
        """The least in which the prover's basis is well enough conditioned to go on from."""
        bits = DOUBLE_BITS
        while self._prover.states is not None and bits < min(self._cap, TUNING.most_bits):
            condition = self._measured_condition(bits)
            if condition <= TUNING.usable_condition * bits:
                break
            bits = self._precision_for(condition, bits)
        return bits

    def _precision_for(self, condition_bits: float, too_few: int) -> int:
        """The loaded precision will do unless it is far too high, which spares a conversion."""
        bits = next_precision(too_few, self._options)
        if condition_bits > TUNING.usable_condition * bits:
            bits = _at_least(bits, _bits_for(condition_bits))
        loaded = self._relaxation.bits or 0
        adequate = condition_bits <= TUNING.usable_condition * loaded
        return loaded if adequate and loaded <= self._options.growth * bits else bits

    def _measured_condition(self, bits: int) -> float:
        with self._prover.monitor.watching():
            try:
                return self._condition_at_start(self._take_up(self._field(bits)), bits)
            except ArithmeticError:  # the numbers have left the field's range
                return bits

    def _take_up(self, field: Field) -> bool:
        self._relaxation.load(self._prover.problem, field)
        return self._relaxation.start_from(self._prover.states)

    def _condition_at_start(self, regular: bool, bits: int) -> float:
        """A basis that only rounding makes singular takes all the bits there are."""
        if not regular and self._prover.basis_is_regular():
            return bits
        return self._relaxation.condition_bits()

    def _pivot(self, field: Field, stage: Stage, may_decline: bool) -> tuple[Claim, float]:
        """The claim, and its basis's condition in bits.

        If it `may_decline`, it leaves a basis that needs more precision as it is.
        """
        prover, relaxation, bits = self._prover, self._relaxation, field.bits or 0
        usable = TUNING.usable_condition * bits if may_decline else math.inf
        try:
            regular = self._take_up(field)
            if may_decline and prover.states is not None and bits != DOUBLE_BITS:
                condition = self._condition_at_start(regular, bits)
                if condition > usable:
                    return Claim(Status.APPROXIMATE, prover.states), condition
            try:
                # Doubles and their pairs are so much faster that they go on while they gain.
                limit = usable if bits > DOUBLE_DOUBLE_BITS else math.inf
                claim = relaxation.solve(most_condition_bits=limit)
            finally:
                prover.states, stage.workers = relaxation.states, relaxation.workers
            stage.remark = relaxation.remark
            return claim, 0 if field.exact else relaxation.condition_bits()
        except ArithmeticError:  # the numbers have left the field's range
            states = slack_states(prover.problem) if prover.states is None else prover.states
            return Claim(Status.APPROXIMATE, states), 0

    def _field(self, bits: int) -> Field:
        if bits == DOUBLE_BITS:
            return FloatField()
        if bits == DOUBLE_DOUBLE_BITS and self._options.field is None:
            return double_double_field()
        return choose_field(self._options.field or "wide", bits)


def next_precision(bits: int, options: Options) -> int:
    if options.field in ("mpf", "mpfr"):
        steps = {DOUBLE_BITS: DEFAULT_BITS}
    else:
        steps = {DOUBLE_BITS: DOUBLE_DOUBLE_BITS, DOUBLE_DOUBLE_BITS: TUNING.first_wide_bits}
    return steps.get(bits) or max(math.ceil(bits * options.growth), bits + 1)


def _bits_for(condition_bits: float) -> float:
    return (condition_bits + TUNING.spare_bits) / TUNING.usable_condition


def _bits_to_see(stage: Stage) -> float:
    """The precision whose tolerance is below the exact violation that a stage has left."""
    violation = max(stage.primal_violation or 0, stage.dual_violation or 0)
    if not violation:
        return 0
    smallness = violation.denominator.bit_length() - violation.numerator.bit_length()
    return (smallness + TUNING.spare_bits) / FEASIBILITY


def _at_least(bits: int, needed: float) -> int:
    """Beyond the double-doubles, in whole limbs."""
    if max(bits, needed) <= DOUBLE_DOUBLE_BITS:
        return bits
    return LIMB_BITS * math.ceil(max(bits, needed, TUNING.first_wide_bits) / LIMB_BITS)
