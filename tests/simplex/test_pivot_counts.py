"""Each device must go on saving pivots. A bound is about a quarter above the count with it."""

import numpy as np
import pytest

import exactlp
from exactlp.model.basis import AT_LOWER, BASIC
from exactlp.simplex.dual import DualPhase
from exactlp.simplex.edge_weights import EdgeWeights
from tests.support import public_case


def without_bound_flipping(monkeypatch):
    def ratio_test(self, leaving, above):
        no_slope = self._vertex.arithmetic.zero
        return self._vertex.pricing.ratio_test(leaving, above, no_slope, self._guard.bland)

    monkeypatch.setattr(DualPhase, "_ratio_test", ratio_test)


def without_steepest_edge(monkeypatch):
    monkeypatch.setattr(EdgeWeights, "update", lambda self, *step: self.values.fill(1))


def without_the_crash_basis(monkeypatch):
    def slack_states(form):
        return np.where(np.arange(form.size) < form.variable_count, AT_LOWER, BASIC).astype(np.int8)

    monkeypatch.setattr("exactlp.simplex.crash.crash_states", slack_states)


@pytest.mark.parametrize(
    ("names", "most", "switch_off"),
    [
        (["fit1d"], 65, without_bound_flipping),
        (["scsd6", "degen2", "stair"], 1490, without_steepest_edge),
        (["capri", "stocfor1"], 365, without_the_crash_basis),
    ],
)
def test_the_bound_holds_only_with_the_device(names, most, switch_off, monkeypatch):
    def pivots():
        results = [exactlp.solve(public_case(name)[1], field="float") for name in names]
        assert not any(result.stats.stages[0].remark for result in results)  # none gave up
        return sum(result.stats.iterations for result in results)

    assert pivots() <= most
    switch_off(monkeypatch)
    assert pivots() > most
