import numpy as np

import exactlp
from exactlp.drivers import highs


def test_the_interior_point_method_can_win_the_race(monkeypatch):
    """The presolve cannot reduce this model, so HiGHS ends with a basis but without factors."""
    noise = np.random.default_rng(0)
    model = exactlp.Model.from_arrays(
        noise.integers(-9, 0, 40), noise.integers(-30, 99, (30, 40)), row_upper=100
    )
    expected = exactlp.solve(model, workers=1).objective
    monkeypatch.setattr("exactlp.drivers.strategy.available_cores", lambda: 2)
    monkeypatch.setattr(highs._Run, "solve", lambda run: run._decided.wait(60))
    result = exactlp.solve(model)
    assert (result.objective, len(result.stats.stages), result.stats.iterations) == (expected, 1, 0)
