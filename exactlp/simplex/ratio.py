"""The dual ratio test, with bound flipping and Harris's tolerance.

As the dual step t grows, the reduced cost of each eligible column reaches zero at its
*breakpoint*. The dual objective rises at a slope that starts as the leaving row's infeasibility.
A boxed column can be passed by flipping it to its other bound, which takes |α|·(upper − lower)
off the slope. The step ends at the first column that cannot be passed.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from exactlp.model.types import Array
from exactlp.simplex.arithmetic import Arithmetic, rough


class Breakpoints(NamedTuple):
    positions: Array
    steps: Array
    sizes: Array  # |α|
    spans: Array  # upper − lower, where boxed
    boxed: Array

    def take(self, selection: Array | slice) -> Breakpoints:
        return Breakpoints(*[part[selection] for part in self])


class DualStep(NamedTuple):
    entering: int
    step: Any  # negative if the entering reduced cost has the wrong sign, within the tolerance
    size: Any
    flips: Array


def shortlist(points: Breakpoints, slope: Any, arithmetic: Arithmetic) -> tuple[Breakpoints, int]:
    """The breakpoints that can matter, in order, and how many of them can be passed.

    The shortlist of a union is that of its parts' shortlists, so a worker sends only its own.
    `points` must be ordered by position, which breaks ties.
    """
    tolerance = arithmetic.feasibility
    reach = points.steps if arithmetic.exact else points.steps + tolerance / points.sizes
    if points.boxed.all():
        order = points.steps.argsort(kind="stable")
    else:
        near = (points.steps <= reach[~points.boxed].min()).nonzero()[0]
        order = near[points.steps[near].argsort(kind="stable")]
    points, reach = points.take(order), reach[order]
    passed = 0
    for size, span, boxed in zip(points.sizes, points.spans, points.boxed):
        if not boxed or (slope := slope - size * span) <= tolerance:
            within = points.steps[passed:].searchsorted(reach[passed:].min(), side="right")
            return points.take(slice(passed + max(int(within), 1))), passed
        passed += 1
    return points, passed


def merge(parts: list[Breakpoints]) -> Breakpoints:
    joined = Breakpoints(*[np.concatenate(pieces) for pieces in zip(*parts)])
    return joined.take(joined.positions.argsort())


def choose_step(points: Breakpoints, passed: int, exact: bool, bland: bool) -> DualStep | None:
    """The largest pivot at which the step may end. None: it never does, so the LP is infeasible."""
    if passed == len(points.positions):
        return None
    chosen = passed
    if not bland:
        sizes = rough(points.sizes)
        chosen += int(sizes[passed:].argmax())
        adequate = 0.1 * min(sizes.max(), 1.0)
        if not exact and sizes[chosen] < adequate:  # a shorter step is better than a poor pivot
            chosen = passed = int((sizes[:passed] >= adequate).nonzero()[0][-1])
    position, flips = int(points.positions[chosen]), points.positions[:passed]
    return DualStep(position, points.steps.item(chosen), points.sizes.item(chosen), flips)
