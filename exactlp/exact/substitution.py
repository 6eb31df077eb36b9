"""The integers that a table of digits spells, where they solve a known sparse system.

Changing the base of a long number costs as much as several long products. An equation with one
unknown left gives that unknown for a few short products. So only some *seeds* change their base.
"""

from __future__ import annotations

import heapq

import numpy as np
from gmpy2 import divexact

from exactlp.data.matrix import group_starts
from exactlp.data.types import Array, Integer
from exactlp.data.vector import object_array, pieces
from exactlp.exact.digits import join_digits
from exactlp.monitor import polled

_LEAST_DIGITS = 128  # below which the bookkeeping costs more than it saves
_DIGITS_PER_TERM = 24  # an equation pays if the numbers have so many digits for each of its terms


class Substitution:
    """How the `nonzero` unknowns of M, of `length` digits, follow from the `seeds` among them."""

    def __init__(self, terms: list[Array], nonzero: Array, length: int) -> None:
        """`terms` holds the rows, columns and values of M."""
        self.nonzero, size = nonzero, len(nonzero)
        self.order: list[tuple[int, int]] = []
        if length >= _LEAST_DIGITS:
            equations, unknowns, values = terms
            short = np.bincount(equations, minlength=size) <= length // _DIGITS_PER_TERM
            used = (short[equations] & nonzero[unknowns]).nonzero()[0]
            equations, unknowns, values = equations[used], unknowns[used], values[used]
            self.members = _grouped(equations, unknowns, size)
            self.coefficients = _grouped(equations, values, size)
            self.order = _substitution_order(self.members, _grouped(unknowns, equations, size))
        is_seed = nonzero.copy()
        is_seed[[unknown for _, unknown in self.order]] = False
        self.seeds = is_seed.nonzero()[0]


def spell_solution(
    plan: Substitution, digits: Array, prime: int, side: Array, factor: Integer
) -> Array:
    """The x with Mx = factor·side, from a column of digits for each seed."""
    seeds = np.zeros(len(side), dtype=object)
    for piece in pieces(np.arange(len(plan.seeds))):
        seeds[plan.seeds[piece]] = join_digits(digits[:, piece], prime)

    solution = seeds.tolist()
    for equation, wanted in polled(plan.order):
        total, pivot = factor * side[equation], 1
        for unknown, coefficient in zip(plan.members[equation], plan.coefficients[equation]):
            if unknown == wanted:
                pivot = coefficient
            else:
                total -= coefficient * solution[unknown]
        solution[wanted] = divexact(total, pivot)
    return object_array(solution)


def _substitution_order(members: list[list[int]], uses: list[list[int]]) -> list[tuple[int, int]]:
    """Pairs of an equation and the unknown that it gives. Unknowns in no pair are the seeds.

    The next equation is one with the fewest unknowns left. All but one of them become seeds.
    """
    left = [len(unknowns) for unknowns in members]
    waiting = [(count, equation) for equation, count in enumerate(left) if count]
    heapq.heapify(waiting)
    known, order = [False] * len(uses), []
    while waiting:
        count, equation = heapq.heappop(waiting)
        if count != left[equation]:
            continue
        found = [unknown for unknown in members[equation] if not known[unknown]]
        order.append((equation, found[-1]))
        for unknown in found:
            known[unknown] = True
            for other in uses[unknown]:
                left[other] -= 1
                if left[other]:
                    heapq.heappush(waiting, (left[other], other))
    return order


def _grouped(groups: Array, items: Array, count: int) -> list[list[int]]:
    starts = group_starts(groups, count).tolist()
    ordered = items[groups.argsort(kind="stable")].tolist()
    return [ordered[start:end] for start, end in zip(starts, starts[1:])]
