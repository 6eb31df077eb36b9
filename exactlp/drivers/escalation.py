"""Our simplex at rising precision (Applegate, Cook, Dash and Espinoza), and then exactly."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from exactlp.drivers.options import Options
from exactlp.drivers.prover import Prover
from exactlp.errors import ExactLPError
from exactlp.fields.builtin import DEFAULT_BITS, DOUBLE_BITS, FloatField, MpqField, choose_field
from exactlp.fields.field import Field
from exactlp.model.problem import Problem
from exactlp.model.result import Answer
from exactlp.simplex.solver import Settings, Simplex

# Past either of these, exact pivots cost less than yet another precision.
_MOST_BITS = 8192
_MOST_IDLE_ROUNDS = 3
_MOST_FIRST_BITS = 1024


def run_simplex(prover: Prover, field: Field, options: Options, name: str) -> Answer | None:
    """One stage: the simplex from the latest basis, and the exact test of where it ends."""
    settings = Settings(options.pricing, options.candidates, options.workers)
    simplex = Simplex(prover.problem, field, prover.states, settings, prover.monitor)
    with prover.monitor.stage(name, field.bits) as stage:
        try:
            claim = simplex.run()
        finally:
            prover.states, stage.workers = simplex.states, simplex.workers
        answer = prover.prove(claim)
        if answer is None and field.exact:
            answer = prover.prove(claim, rational=True)
            if answer is None:
                raise ExactLPError(
                    f"the checker rejects what the simplex found in the field {field.name}; "
                    "either that field's arithmetic is not exact, or this is a bug in exactlp"
                )
        return prover.record(stage, answer)


def escalate(prover: Prover, options: Options, first_bits: int) -> Answer | None:
    """None only under a precision cap."""
    idle_rounds = 0
    for bits in precisions(options.bits or first_bits, options.growth, options.max_bits):
        before = prover.states
        field = FloatField() if bits == DOUBLE_BITS else choose_field(options.field or "mpfr", bits)
        if answer := run_simplex(prover, field, options, "escalation"):
            return answer
        idle = (
            before is not None
            and prover.states is not None
            and np.array_equal(before, prover.states)
        )
        idle_rounds = idle_rounds + 1 if idle else 0
        if options.max_bits is None and (bits >= _MOST_BITS or idle_rounds >= _MOST_IDLE_ROUNDS):
            return run_simplex(prover, MpqField(), options, "exact pivots")
    return None


def bits_for_data(problem: Problem) -> int:
    """A first precision after doubles: room for the longest entry, within reason."""
    entries = filter(None, problem.matrix.entries.pool)
    longest = max((each.numerator * each.denominator).bit_length() for each in entries)
    return int(min(max(64 * math.ceil(longest / 64), DEFAULT_BITS), _MOST_FIRST_BITS))


def precisions(bits: int, growth: float, most: int | None) -> Iterator[int]:
    """After a double come 128 bits. The last round, if there is one, has exactly `most`."""
    while most is None or bits < most:
        yield bits
        bits = DEFAULT_BITS if bits == DOUBLE_BITS else max(math.ceil(bits * growth), bits + 1)
    yield most
