"""What a phase does when its pivots stop improving the objective."""

from __future__ import annotations

from exactlp.monitor import Monitor

_STALLS_BEFORE_PERTURBING = 8
_STALLS_BEFORE_BLAND = 50
_MOST_TROUBLES = 50


class GaveUp(Exception):
    """The precision does not carry the simplex any further."""


class StallGuard:
    """Counts one phase's pivots.

    In an exact field a phase ends: it perturbs at most once, a pivot with a nonzero step strictly
    improves the objective, and a long run of zero steps is continued under Bland's rule, which
    cannot cycle. In an inexact field a phase has a budget instead.
    """

    def __init__(self, monitor: Monitor, exact: bool, size: int, may_perturb: bool) -> None:
        self._monitor = monitor
        self._exact = exact
        self._may_perturb = may_perturb
        self._pivots_left = 2000 + 50 * size
        self._stalls = self._stalls_in_a_row = self._troubles = 0

    @property
    def bland(self) -> bool:
        return self._exact and self._stalls_in_a_row >= _STALLS_BEFORE_BLAND

    def wants_perturbation(self) -> bool:
        stuck = not self._exact and self._stalls_in_a_row >= 4 * _STALLS_BEFORE_BLAND
        if not (stuck or (self._may_perturb and self._stalls >= _STALLS_BEFORE_PERTURBING)):
            return False
        self._may_perturb, self._stalls_in_a_row = False, 0
        return True

    def count_pivot(self, improved: bool) -> None:
        self._monitor.count_iteration()
        self._stalls += not improved
        self._stalls_in_a_row = 0 if improved else self._stalls_in_a_row + 1
        self._pivots_left -= 1
        if self._pivots_left < 0 and not self._exact:
            raise GaveUp

    def count_trouble(self) -> None:
        """A pivot that even fresh factors compute in two different ways."""
        self._troubles += 1
        if self._troubles > _MOST_TROUBLES:
            raise GaveUp
