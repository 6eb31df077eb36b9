"""The sparse LDLᵀ against dense algebra, and the central path against exact optima."""

import numpy as np
import pytest

import exactlp
from exactlp.data.answer import Status
from exactlp.highs import rival
from exactlp.highs.floats import Rounding
from exactlp.highs.instance import Instance
from exactlp.modeling.model import problem_of
from exactlp.parallel.threads import Job
from exactlp.tuning import TUNING
from netlib_cases import generate

LDL = pytest.importorskip("exactlp.interior._ldl").LDL
near_optimum = pytest.importorskip("exactlp.interior.method").near_optimum

PATTERNS = {
    "sparse": lambda noise, i, j: noise.random(i.shape) < 0.01,
    "full": lambda noise, i, j: i >= 0,
    "band": lambda noise, i, j: abs(i - j) < 20,
    "blocks": lambda noise, i, j: i // 30 == j // 30,
    "arrow": lambda noise, i, j: (i == j) | (i < 2) | (j < 2),
}


def quasidefinite(pattern, rows, columns):
    """[0 Aᵀ; A 0], and its LDL."""
    noise = np.random.default_rng(rows)
    part = noise.normal(size=(rows, columns)) * PATTERNS[pattern](
        noise, *np.indices((rows, columns))
    )
    part[0, 0] = 1
    matrix = np.block([[np.zeros((columns, columns)), part.T], [part, np.zeros((rows, rows))]])
    starts = np.append(0, np.count_nonzero(matrix, axis=1).cumsum()).astype(np.intc)
    return matrix, LDL(
        starts, matrix.nonzero()[1].astype(np.intc), matrix[matrix != 0], lambda: None
    )


@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (7, 3), (130, 170), (400, 61)])
@pytest.mark.parametrize("pattern", PATTERNS)
def test_the_factors_solve_with_one_diagonal_after_another(pattern, rows, columns):
    (matrix, ldl), noise = quasidefinite(pattern, rows, columns), np.random.default_rng(0)
    assert ldl.analyse(np.inf, np.inf)
    for _ in range(2):
        side = noise.normal(size=rows + columns)
        diagonal = np.repeat([-1, 1], [columns, rows]) * noise.uniform(0.1, 10, len(side))
        ldl.factor(diagonal)
        assert np.allclose(ldl.solve(side), np.linalg.solve(matrix + np.diag(diagonal), side))
        assert np.allclose(ldl.times(side), matrix @ side)


def test_the_order_spares_an_arrow_its_fill_and_the_limits_hold():
    def fits(pattern, products, memory):
        return quasidefinite(pattern, 100, 100)[1].analyse(products, memory)

    assert fits("arrow", 20 * 200, 8 * 8 * 200)
    assert not fits("full", 20 * 200, np.inf)
    assert not fits("full", np.inf, 8 * 8 * 200)


def every_kind_of_bound(seed):
    """Free, fixed, boxed and one-sided variables and rows, around a point; with an optimum."""
    noise, rows, count = np.random.default_rng(seed), 40, 60
    matrix = noise.integers(-9, 10, (rows, count)) * (noise.random((rows, count)) < 0.2)
    matrix[1] = matrix[0]
    point = noise.integers(-9, 10, count)
    levels, kinds = np.append(point, matrix @ point), noise.integers(0, 5, count + rows)
    lower = levels - np.choose(kinds, [np.inf, 0, 3, 2, np.inf])
    upper = levels + np.choose(kinds, [np.inf, 0, 4, np.inf, 2])
    prices = np.choose(kinds, [0, -1, 1, 1, -1]) * noise.integers(0, 5, count + rows)
    cost = prices[:count] + prices[count:] @ matrix
    bounds = {"lower": lower[:count], "upper": upper[:count]}
    return exactlp.Model.from_arrays(cost, matrix, lower[count:], upper[count:], **bounds)


def generated(name, folder):
    generate.write(folder / f"{name}.mps")
    return exactlp.read(folder / f"{name}.mps")


def loaded(model):
    instance = Instance()
    instance.load(Rounding(problem_of(model)).doubles)
    instance.listen()
    return instance


@pytest.mark.parametrize(
    "case", [*range(8), "heat_8", "markov_100_1", "facility_8", "dual-sharing_4", "control_60_2"]
)
def test_the_path_ends_at_a_complementary_optimum(case, tmp_path):
    model = generated(case, tmp_path) if isinstance(case, str) else every_kind_of_bound(case)
    floats = loaded(model).floats()
    levels, reduced = near_optimum(floats, lambda: None)
    sense = -1 if problem_of(model).maximize else 1
    objective = sense * floats.cost @ levels[: len(floats.cost)]
    assert objective == pytest.approx(float(exactlp.solve(model).objective), rel=1e-5)
    assert ((floats.lower <= levels) & (levels <= floats.upper)).all()
    assert (levels == floats.lower)[reduced > 0].all()
    assert (levels == floats.upper)[reduced < 0].all()


@pytest.mark.parametrize("sides", [(3, 2), (None, None)], ids=["infeasible", "unbounded"])
def test_there_is_no_path_without_an_optimum(sides):
    lower, upper = [sides[0], 0], [None, sides[1]]
    model = exactlp.Model.from_arrays([-1, -1], [[1, 1], [1, 1]], lower, upper)
    assert near_optimum(loaded(model).floats(), lambda: None) is None


def run_rival(instance):
    """In a thread, as in a solve. HiGHS keeps settings for each, and other tests use this one."""
    Job(lambda: rival.through_the_interior(instance)).result()


@pytest.mark.parametrize("affordable", [True, False])
def test_highs_takes_the_interior_only_where_our_factors_are_too_dear(affordable, monkeypatch):
    model, calls, of_highs = every_kind_of_bound(0), [], Instance.interior_point
    monkeypatch.setattr(Instance, "interior_point", lambda self: calls.append(of_highs(self)))
    if not affordable:
        monkeypatch.setattr(TUNING, "most_products_per_entry", 0)
    run_rival(instance := loaded(model))
    guess, floats = instance.guess(instance.floats()), instance.floats()
    assert (guess.claim.status, len(calls)) == (Status.OPTIMAL, not affordable)
    assert floats.cost @ guess.point == pytest.approx(float(exactlp.solve(model).objective))


@pytest.mark.parametrize("step", ["floats", "crossover"])
def test_a_rival_that_is_stopped_goes_no_further(step, monkeypatch, tmp_path):
    instance, go_on = loaded(generated("facility_12", tmp_path)), getattr(Instance, step)

    def stop_first(self, *arguments):
        self.pulse.stopped = True
        return go_on(self, *arguments)

    monkeypatch.setattr(Instance, step, stop_first)
    monkeypatch.delattr(Instance, "interior_point")
    run_rival(instance)
    assert instance.status is not Status.OPTIMAL
