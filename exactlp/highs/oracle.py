"""The double-precision oracle: a solver that suggests bases and has no say in any verdict."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from exactlp.data.float_problem import FloatProblem
from exactlp.data.types import Array
from exactlp.errors import warn
from exactlp.highs.floats import Guess
from exactlp.monitor import Monitor

Oracle = Callable[[FloatProblem, "Array | None", Monitor, float], "Guess | None"]
"""Solves from a basis or from scratch, and counts its iterations on the monitor.

It gives way after the seconds that it is given, and when it makes no progress: it then claims
APPROXIMATE for its last basis, or returns None if it has none. It does the same at Ctrl-C and
at the time limit, which the monitor's next poll raises, and claims LIMIT at the iteration limit.
When it returns, none of its work is still running.
"""


@cache
def default_oracle() -> Oracle | None:
    """HiGHS, or None and one warning if it cannot be had."""
    try:
        from exactlp.highs.search import highs_oracle
    except Exception as error:  # a broken installation raises more than ImportError
        warn("highspy", f"cannot be imported ({error}); without it most solves are far slower")
        return None
    return highs_oracle


def consult(
    oracle: Oracle,
    floats: FloatProblem,
    start: Array | None,
    monitor: Monitor,
    seconds: float = math.inf,
) -> Guess | None:
    """The oracle's guess, less whatever is malformed. An oracle that fails has none."""
    try:
        guess = oracle(floats, start, monitor, seconds)
    except MemoryError:
        raise
    except Exception:
        monitor.poll()
        return None
    size = len(floats.lower)
    if guess is None or guess.claim.states.shape != (size,):
        return None
    claim = guess.claim
    if claim.witness and not all(0 <= position < size for position in claim.witness):
        claim = claim._replace(witness=None)
    for values, length in (
        (guess.point, len(floats.cost)),
        (guess.weights, size - len(floats.cost)),
    ):
        if values is None or values.shape != (length,) or not np.isfinite(values).all():
            return Guess(claim)
    return guess._replace(claim=claim)
