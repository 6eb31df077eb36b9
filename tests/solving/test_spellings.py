"""The way of a solve does not depend on how the problem is written."""

import numpy as np
import pytest

import exactlp
from exactlp.data.scaling import balancing_shifts
from exactlp.data.split import split_pooled
from exactlp.formats.access import load_problem
from exactlp.highs.instance import Instance
from exactlp.kernels import is_compiled
from exactlp.tuning import TUNING
from netlib_cases import generate

pytestmark = pytest.mark.skipif(not is_compiled("wide"), reason="built without a C++ compiler")


@pytest.fixture
def case(tmp_path):
    def write(name):
        generate.write(path := tmp_path / f"{name}.mps")
        return path

    return write


def stages(result):
    return [(stage.name, stage.bits) for stage in result.stats.stages]


@pytest.mark.parametrize("name", ["delsarte_140_28", "quantum_70_1_24", "kissing_24_20_300"])
def test_all_twins_end_in_double_doubles_after_as_many_pivots(name, case):
    twins = ["", *(f"{twin}-" for twin in generate.TWINS)]
    results = [exactlp.solve(case(twin + name), workers=1) for twin in twins]
    assert all(result.certificate for result in results)
    assert len({result.objective for result in results}) == 1
    assert {bits for result in results for _, bits in stages(result)} <= {None, 53, 106}
    pivots = [result.stats.iterations for result in results]
    assert max(pivots) <= 4 * min(pivots) + 100


def test_the_scaled_matrix_does_not_depend_on_the_units(case):
    def exponents(name):
        problem = load_problem(case(name))
        entries = split_pooled(problem.matrix.entries)
        return entries.shifted(balancing_shifts(problem).entries).logarithms()

    assert np.abs(exponents("delsarte_80_16") - exponents("scaled-delsarte_80_16")).max() < 4


def test_a_bound_beyond_the_doubles_does_not_bar_highs(case):
    result = exactlp.solve(case("padded-facility_12"))
    assert stages(result) == [("oracle", 53)]
    assert result.objective == exactlp.solve(case("facility_12")).objective


def test_slacks_are_seen_beside_bounds_that_are_written_as_rows(case):
    plain, twin = (exactlp.solve(case(name)) for name in ("privacy_20_1", "slack-privacy_20_1"))
    assert twin.stats.stages[0].remark == "861 rows and 441 variables are left"
    assert twin.objective == plain.objective


def test_such_a_bound_still_holds_where_it_matters(case):
    model = exactlp.read(case("facility_12"))
    plain = exactlp.solve(model).objective
    far, near = model.add_variable("far", 0, 10**400), model.add_variable("near")
    model.add_constraint(near - far <= 1)
    model.maximize(model.objective + near)
    assert exactlp.solve(model).objective == plain + 10**400 + 1


@pytest.mark.parametrize("name", ["slack-delsarte_140_28", "delsarte_140_28"])
def test_a_stopped_solve_has_a_basis_of_the_original(name, case):
    path = case(name)
    stopped = exactlp.solve(path, iteration_limit=100)
    assert (stopped.status, stages(stopped)[0]) == ("limit", ("presolve", None))
    states = [*stopped.basis.variables.values(), *stopped.basis.rows.values()]
    assert states.count("basic") == len(stopped.basis.rows) == len(exactlp.read(path).constraints)
    assert exactlp.solve(path, basis=stopped.basis).objective == exactlp.solve(path).objective


def test_a_long_solution_waits_for_a_second_precision(case, monkeypatch):
    monkeypatch.setattr(TUNING, "least_costly_order", 10)
    monkeypatch.setattr(TUNING, "bits_for_a_conversion", 10)
    monkeypatch.setattr(TUNING, "bits_for_a_factorisation", 10)
    *earlier, last = exactlp.solve(case("control_200_2")).stats.stages
    assert (last.outcome, last.iterations) == ("optimal", 0)
    assert [stage.primal_violation for stage in earlier] == [None] * len(earlier) != []


@pytest.mark.parametrize("turn", [1e9, 0], ids=["wins", "is stopped"])
def test_one_worker_gives_the_interior_point_method_a_turn(turn, case, monkeypatch):
    path, turns, solve = case("facility_30"), [], Instance.interior_point
    expected = exactlp.solve(path, workers=1, iteration_limit=10**6)

    def note(rival):
        turns.append(rival)
        solve(rival)

    monkeypatch.setattr("exactlp.highs.search._Search._race.__defaults__", (note,))
    monkeypatch.setattr(TUNING, "seconds_before_a_turn", 0)
    monkeypatch.setattr(TUNING, "dear_pivot", 0)
    monkeypatch.setattr(TUNING, "longest_turn", turn)
    result = exactlp.solve(path, workers=1)
    assert (result.objective, len(turns)) == (expected.objective, 1)
    assert (result.stats.iterations < expected.stats.iterations) == bool(turn)
