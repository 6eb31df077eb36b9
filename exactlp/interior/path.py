"""Mehrotra's predictor and corrector, with Gondzio's further correctors, along the central path.

It minimises c·v subject to Ãv = 0, over the levels v of the variables and rows. Each finite bound
has a *gap* s ≥ 0, which is v's distance from it once v is feasible, and a *price* z ≥ 0.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from exactlp.data.types import Array
from exactlp.interior.newton import NewtonSystem

_TOLERANCE = 1e-10
_USABLE = 1e-6  # an error from which a crossover still gets somewhere
_MOST_STEPS = 150
_MOST_IDLE_STEPS = 20
_IDLE_STEPS_AT_THE_END = 3
_TO_THE_BOUNDARY = 0.9995
_CORRECTORS = 2
_LONG_STEP = 0.9  # which needs no further corrector
_NEARLY_FLAT = 1e-6
_LEAST_START = 1e-2


class Iterate(NamedTuple):
    """A point, or a step from one."""

    levels: Array
    gaps: Array
    weights: Array
    prices: Array

    def moved(self, step: Iterate, primal: float, dual: float) -> Iterate:
        lengths = primal, primal, dual, dual
        return Iterate(*(now + length * change for now, change, length in zip(self, step, lengths)))


class Residuals(NamedTuple):
    rows: Array
    gaps: Array
    costs: Array


class CentralPath:
    """The bounds are numbered with the lower ones first. Each has an owner, which is a position."""

    def __init__(self, system: NewtonSystem, cost: Array, lower: Array, upper: Array) -> None:
        self._system, self._cost = system, cost
        self._lower, self._upper, self._fixed = lower, upper, lower == upper
        below, above = ((np.isfinite(side) & ~self._fixed).nonzero()[0] for side in (lower, upper))
        self._owners = np.concatenate([below, above])
        self._signs = np.repeat([1.0, -1.0], [len(below), len(above)])
        self._bounds = np.concatenate([lower[below], upper[above]])

    def follow(self) -> tuple[Array, Array] | None:
        """Nearly optimal levels and reduced costs, of which one is at a bound or the other zero."""
        if not len(self._owners):
            return None
        best = point = self._start()
        least, record, idle = np.inf, np.inf, 0
        for _ in range(_MOST_STEPS):
            residuals = self._residuals(point)
            error = self._error(point, residuals)
            if error < least:
                best, least = point, error
            # A step is idle unless the error has halved since the last that was not.
            record, idle = (error, 0) if error < record / 2 else (record, idle + 1)
            patience = _IDLE_STEPS_AT_THE_END if least < _USABLE else _MOST_IDLE_STEPS
            if not error > _TOLERANCE or idle > patience:
                break
            point = self._next(point, residuals)
        return self._complementary(best) if least < _USABLE else None

    def _by_position(self, by_bound: Array) -> Array:
        return np.bincount(self._owners, by_bound, len(self._cost))

    def _distances(self, levels: Array) -> Array:
        distances: Array = self._signs * (levels[self._owners] - self._bounds)
        return distances

    def _factor(self, curvature: Array) -> None:
        self._system.factor(np.where(self._fixed, np.inf, curvature))

    def _start(self) -> Iterate:
        """The least-squares solutions, with their gaps and prices moved well inside."""
        system, zeros = self._system, np.zeros(len(self._cost))
        bounded = self._by_position(np.ones(len(self._owners))) > 0
        # Without a bound there is no price, so the weights alone must meet the cost.
        self._factor(np.where(bounded, 1.0, _NEARLY_FLAT))
        levels = np.clip(zeros, self._lower, self._upper)
        weights = system.solve(self._cost, np.zeros(system.row_count))[1]
        excess, charges = system.products(levels, weights)
        levels = levels + system.solve(zeros, -excess)[0]

        gaps = self._distances(levels)
        prices = self._signs * (self._cost - charges)[self._owners]
        boxed = (np.isfinite(self._lower) & np.isfinite(self._upper))[self._owners]
        prices = np.where(boxed, np.maximum(prices, 0), prices)
        gaps, prices = (each + max(-1.5 * each.min(), 0) + _LEAST_START for each in (gaps, prices))
        product = (gaps * prices).sum() / 2
        gaps, prices = gaps + product / prices.sum(), prices + product / gaps.sum()
        return Iterate(levels, gaps, weights, prices)

    def _residuals(self, point: Iterate) -> Residuals:
        excess, charges = self._system.products(point.levels, point.weights)
        gaps = self._distances(point.levels) - point.gaps
        costs = self._cost - charges - self._by_position(self._signs * point.prices)
        return Residuals(-excess, gaps, np.where(self._fixed, 0, costs))

    def _error(self, point: Iterate, residuals: Residuals) -> float:
        """The worst of the primal, the dual and the complementary error, each relative."""
        rows, gaps, costs = (np.abs(each).max() for each in residuals)
        primal = max(rows, gaps) / (1 + np.abs(point.levels).max())
        duality = (point.gaps * point.prices).sum() / (1 + abs((self._cost * point.levels).sum()))
        return float(np.max([primal, costs / (1 + np.abs(point.weights).max()), duality]))

    def _next(self, point: Iterate, residuals: Residuals) -> Iterate:
        """The predictor aims at products s·z of zero. How far it gets sets their `target`."""
        self._factor(self._by_position(point.prices / point.gaps))
        products = point.gaps * point.prices
        predictor = self._step(point, residuals, -products)
        reached = point.moved(predictor, *_lengths(point, predictor))
        target = products.mean() * ((reached.gaps * reached.prices).sum() / products.sum()) ** 3
        changes = target - products - predictor.gaps * predictor.prices
        step = self._step(point, residuals, changes)
        lengths = _lengths(point, step)
        for _ in range(_CORRECTORS):
            if min(lengths) > _LONG_STEP:
                break
            further = point.moved(step, *(min(1.5 * length + 0.2, 1) for length in lengths))
            changes = changes + _centring(further.gaps * further.prices, target)
            other = self._step(point, residuals, changes)
            if sum(longer := _lengths(point, other)) < 1.01 * sum(lengths):
                break
            step, lengths = other, longer
        return point.moved(step, *(_TO_THE_BOUNDARY * length for length in lengths))

    def _step(self, point: Iterate, residuals: Residuals, changes: Array) -> Iterate:
        """Newton's, to remove the residuals and make these `changes` to the products s·z."""
        pull = self._signs * (changes - point.prices * residuals.gaps) / point.gaps
        gradient = residuals.costs - self._by_position(pull)
        levels, weights = self._system.solve(gradient, residuals.rows)
        gaps = self._signs * levels[self._owners] + residuals.gaps
        return Iterate(levels, gaps, weights, (changes - point.prices * gaps) / point.gaps)

    def _complementary(self, point: Iterate) -> tuple[Array, Array]:
        """A bound holds if its gap is below its price."""
        tight = point.gaps < point.prices
        levels = np.clip(point.levels, self._lower, self._upper)
        levels[self._owners[tight]] = self._bounds[tight]
        reduced = self._cost - self._system.products(levels, point.weights)[1]
        least = np.where(levels == self._upper, -np.inf, 0)
        most = np.where(levels == self._lower, np.inf, 0)
        return levels, np.clip(reduced, least, most)


def _centring(products: Array, target: float) -> Array:
    """The changes that bring the outliers to within a factor of 10, or at least towards that."""
    changes: Array = np.clip(products, target / 10, 10 * target) - products
    return changes.clip(min=-10 * target)


def _lengths(point: Iterate, step: Iterate) -> tuple[float, float]:
    """The primal and the dual share of a step that keep the gaps and the prices from below zero."""
    primal, dual = (step.gaps / point.gaps).min(), (step.prices / point.prices).min()
    return 1 / max(-primal, 1), 1 / max(-dual, 1)
