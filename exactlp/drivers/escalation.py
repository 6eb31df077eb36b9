"""Our simplex at rising precision (Applegate, Cook, Dash and Espinoza), and then exactly."""

from __future__ import annotations

import math

import numpy as np

from exactlp.drivers.options import Options
from exactlp.drivers.pivoting import Outcome, Pivoter
from exactlp.drivers.prover import Prover
from exactlp.errors import ExactLPError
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
from exactlp.kernels.thresholds import FEASIBILITY, USABLE_CONDITION
from exactlp.model.result import Answer, Status
from exactlp.monitor import Stage

# Past either of these, exact pivots cost less than yet another precision.
_MOST_BITS = 8192
_MOST_IDLE_ROUNDS = 3
_FIRST_WIDE_BITS = 192  # 128 bits are hardly more than a double-double's, and far slower
_SPARE_BITS = 16


def run_simplex(prover: Prover, pivoter: Pivoter, field: Field, name: str) -> Answer | None:
    """One stage: the simplex from the latest basis, and the exact test of where it ends."""
    with prover.monitor.stage(name, field.bits) as stage:
        claim = pivoter.run(prover, field, stage).claim
        answer = prover.prove(claim)
        if answer is None and field.exact:
            answer = prover.prove(claim, rational=True)
            if answer is None:
                raise ExactLPError(
                    f"the checker rejects what the simplex found in the field {field.name}; "
                    "either that field's arithmetic is not exact, or this is a bug in exactlp"
                )
        return prover.record(stage, answer)


def escalate(prover: Prover, pivoter: Pivoter, options: Options, bits: int) -> Answer | None:
    """From this precision on. None only under a precision cap.

    The method "escalate" tests every basis exactly and rises by the factor `growth`. "auto" spares
    the test where the precision was plainly too low, and rises by at least what the round showed.
    """
    adaptive, cap, idle_rounds = options.method == "auto", options.max_bits or math.inf, 0
    while True:
        bits, before = int(min(bits, cap)), prover.states
        with prover.monitor.stage("escalation", bits) as stage:
            outcome = pivoter.run(prover, _field(bits, options), stage, adaptive and bits < cap)
            idle = before is not None and np.array_equal(before, outcome.claim.states)
            if not adaptive or bits == cap or _is_worth_testing(outcome, bits, idle):
                if answer := prover.record(stage, prover.prove(outcome.claim)):
                    if not (idle and outcome.condition_bits <= USABLE_CONDITION * DOUBLE_BITS):
                        pivoter.enough_bits = bits  # else this round has only confirmed a basis
                    return answer
                idle_rounds = idle_rounds + 1 if idle else 0
            elif stage.remark is None:
                stage.remark = f"the basis's condition is about 2^{outcome.condition_bits:.0f}"
        if bits >= cap:
            return None
        bits = next_precision(bits, options)
        if adaptive:
            bits = _enough_for(bits, outcome, stage)
        if cap == math.inf and (bits > _MOST_BITS or idle_rounds >= _MOST_IDLE_ROUNDS):
            return run_simplex(prover, pivoter, MpqField(), "exact pivots")


def next_precision(bits: int, options: Options) -> int:
    if options.field in ("mpf", "mpfr"):
        steps = {DOUBLE_BITS: DEFAULT_BITS}
    else:
        steps = {DOUBLE_BITS: DOUBLE_DOUBLE_BITS, DOUBLE_DOUBLE_BITS: _FIRST_WIDE_BITS}
    return steps.get(bits) or max(math.ceil(bits * options.growth), bits + 1)


def _field(bits: int, options: Options) -> Field:
    if bits == DOUBLE_BITS:
        return FloatField()
    if bits == DOUBLE_DOUBLE_BITS and options.field is None:
        return double_double_field()
    return choose_field(options.field or "wide", bits)


def _is_worth_testing(outcome: Outcome, bits: int, idle: bool) -> bool:
    """A basis at the limit of its precision is seldom optimal, unless the next one agrees."""
    if outcome.claim.status is Status.APPROXIMATE:
        return False
    return idle or outcome.condition_bits <= USABLE_CONDITION * bits


def _enough_for(bits: int, outcome: Outcome, stage: Stage) -> int:
    """At least `bits`, with room for the basis's condition and for seeing its exact violation."""
    needed = (outcome.condition_bits + _SPARE_BITS) / USABLE_CONDITION
    if violation := max(stage.primal_violation or 0, stage.dual_violation or 0):
        smallness = violation.denominator.bit_length() - violation.numerator.bit_length()
        needed = max(needed, (smallness + _SPARE_BITS) / FEASIBILITY)
    if max(bits, needed) <= DOUBLE_DOUBLE_BITS:
        return bits
    return LIMB_BITS * math.ceil(max(bits, needed, _FIRST_WIDE_BITS) / LIMB_BITS)
