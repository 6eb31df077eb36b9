"""Sifting, the rise in precision, limits in each stage, and what a Solver keeps."""

from contextlib import nullcontext
from fractions import Fraction

import pytest

import exactlp
from exactlp.monitor import Monitor
from exactlp.simplex.relaxation import Relaxation
from exactlp.tuning import TUNING
from exactlp.validation.generators import hilbert
from tests.support import SMALL, child_workers, needs_kernels
from tests.trust.differential import disguised, naive_proof_holds, solved, without_highs
from tests.trust.lopsided import STATUS_OF_DUAL, tall_arrays, wide_arrays

LEAST_SIFTED = TUNING.least_sifted
SHAPES = {"rows": tall_arrays, "columns": wide_arrays}


def most_sifted(result, lines):
    """How many rows or columns the first stage worked on at once."""
    words = result.stats.stages[0].remark.split()
    assert (words[:3], words[-1]) == (["on", "at", "most"], lines)
    return int(words[3])


@pytest.mark.parametrize("status", STATUS_OF_DUAL)
@pytest.mark.parametrize("lines", SHAPES)
def test_sifting_works_on_a_part_and_proves_the_whole(lines, status):
    for seed in range(3):
        arrays, objectives = SHAPES[lines](seed, status, 5, 2 * LEAST_SIFTED), set()
        for form in (arrays, disguised(arrays, seed)):
            result = solved(form, highs=False, bits=256)
            assert result.status == status
            assert naive_proof_holds(form, result)
            assert most_sifted(result, lines) < LEAST_SIFTED
            assert len(result.stats.stages) == 1
            objectives.add(result.objective)
        assert len(objectives) == 1


@needs_kernels
def test_a_dense_tall_model_goes_straight_to_sifting_in_any_order():
    arrays = tall_arrays(0, "optimal", 12, 2 * LEAST_SIFTED)
    first, second = (solved(form) for form in (arrays, disguised(arrays, 0)))
    assert first.objective == second.objective == solved(arrays, method="refine").objective
    assert max(most_sifted(first, "rows"), most_sifted(second, "rows")) < LEAST_SIFTED


@pytest.mark.parametrize("upper", [None, 1])
def test_only_variables_that_are_not_boxed_make_a_model_wide(upper):
    model = exactlp.Model()
    amounts = [model.add_variable(f"x{j}", 0, upper, cost=j + 1) for j in range(2 * LEAST_SIFTED)]
    model.add_constraint(sum(amounts) >= 100)
    with without_highs():
        result = exactlp.solve(model)
    assert result.objective == (100 if upper is None else 5050)
    assert (result.stats.stages[0].remark is None) == (upper is not None)


@needs_kernels
@pytest.mark.parametrize(("gap", "tested"), [("5e-8", False), ("1e-12", True)])
def test_a_violation_that_highs_sees_spares_the_exact_test(gap, tested, highs_for_tiny_models):
    model = exactlp.Model()
    x, y = model.add_variable("x", cost=1), model.add_variable("y", cost=2)
    model.add_constraint(x + y >= gap)
    model.add_constraint(x + y <= 1)
    result = exactlp.solve(model)
    first = result.stats.stages[0]
    assert result.objective == Fraction(gap)
    assert first.primal_violation == (Fraction(gap) if tested else None)
    assert tested or first.remark == "HiGHS has let a violation of 5e-08 pass"


def test_a_ray_that_a_faint_entry_may_block_spares_the_exact_test(highs_for_tiny_models):
    faint = Fraction(1, 2**200)
    rows = [[1, -1, 0], [faint, faint, 1], [1, -1, 1]]
    model = exactlp.Model.from_arrays([-1, -1, 0], rows, row_lower=[0, 0, 0], row_upper=[0, 1, 1])
    result = exactlp.solve(model)
    assert result.objective == -1 / faint
    assert "too small for HiGHS" in result.stats.stages[0].remark


def lopsided_model(make):
    return exactlp.Model.from_arrays(**make(1, "optimal", 6))


# A model, the options, and a stage that the solve must then pass through.
JOURNEYS = {
    "highs": (lambda: SMALL / "delsarte24.mps", {}, "oracle"),
    "refinement": (lambda: hilbert(8), {"method": "refine"}, "refinement"),
    "precisions": (lambda: hilbert(24), {}, "escalation"),
    "one field": (lambda: hilbert(8), {"field": "wide"}, "simplex"),
    "exact": (lambda: hilbert(12), {"method": "escalate"}, "exact pivots"),
    "tall": (lambda: lopsided_model(tall_arrays), {}, "escalation"),
    "wide": (lambda: lopsided_model(wide_arrays), {}, "escalation"),
}


@pytest.fixture(params=JOURNEYS)
def journey(request, monkeypatch):
    """A function that solves with further options, and the name of the stage."""
    make, options, stage = JOURNEYS[request.param]
    if request.param == "exact":
        monkeypatch.setattr(TUNING, "most_bits", 53)
    if request.param in ("tall", "wide"):
        monkeypatch.setattr("exactlp.solving.strategy.default_oracle", lambda: None)
    model = make()
    return lambda **more: exactlp.solve(model, **options | more), stage


def test_an_iteration_limit_in_each_stage_returns_a_basis_to_go_on_from(journey):
    solve, name = journey
    whole, done, stopped_in = solve(), 0, set()
    for stage in whole.stats.stages:
        if stage.iterations:
            limit = done + stage.iterations - 1
            part = solve(iteration_limit=limit)
            assert (part.status, part.stats.stopped) == ("limit", "iteration limit")
            assert part.stats.iterations <= limit
            stopped_in.add(part.stats.stages[-1].name)
            rest = solve(basis=part.basis, method="auto")
            assert (rest.status, rest.objective) == (whole.status, whole.objective)
        done += stage.iterations
    assert name in stopped_in
    assert done < 3 or rest.stats.iterations < done


def test_ctrl_c_in_each_stage_returns_a_basis_to_go_on_from(journey, monkeypatch):
    (solve, name), poll, polls, fatal = journey, Monitor.poll, [], None

    def interruptible(monitor):
        polls.append(len(monitor.stages))
        if fatal and (len(monitor.stages), polls.count(len(monitor.stages))) >= fatal:
            monitor.stop(KeyboardInterrupt())
        poll(monitor)

    monkeypatch.setattr(Monitor, "poll", interruptible)
    whole, stopped_in = solve(), set()
    # Long loops poll by the clock, so a stage's count varies, and its last polls are left alone.
    for moment in {
        (stage, 1 + share * polls.count(stage) // 5) for stage in polls for share in (0, 1, 2)
    }:
        polls.clear()
        fatal = moment
        part = solve()
        fatal = None
        assert (part.status, part.stats.stopped) == ("limit", "interrupted")
        stopped_in.update(stage.name for stage in part.stats.stages if stage.outcome == "stopped")
        rest = solve(basis=part.basis, method="auto")
        assert (rest.status, rest.objective) == (whole.status, whole.objective)
    assert name in stopped_in


@pytest.mark.parametrize("highs", [True, False])
def test_a_basis_that_needs_hundreds_of_bits_is_kept(highs):
    model = hilbert(40)
    basis = exactlp.Basis(
        dict.fromkeys(model.variables, "basic"), dict.fromkeys(model.rows, "lower")
    )
    with nullcontext() if highs else without_highs():
        result = exactlp.solve(model, basis=basis)
    assert set(result.primal.values()) == {1}
    assert (result.stats.iterations, result.basis) == (0, basis)


@pytest.fixture
def simplexes(monkeypatch):
    """Every Simplex that is made."""
    made, make = [], Relaxation._new_simplex

    def record(*arguments):
        made.append(make(*arguments))
        return made[-1]

    monkeypatch.setattr(Relaxation, "_new_simplex", record)
    return made


def test_a_solver_keeps_its_simplex_and_its_workers(simplexes):
    model = hilbert(6)
    with exactlp.Solver(model, field="mpfr", workers=2) as solver:
        before, workers = solver.solve(), child_workers()
        next(iter(model.variables.values())).upper = Fraction(1, 2)
        after = solver.solve()
        assert (len(simplexes), len(workers), child_workers()) == (1, 1, workers)
        assert after.stats.iterations > 0
        assert before.objective < after.objective == exactlp.solve(model).objective
    assert not child_workers()


@needs_kernels
def test_a_solver_goes_on_in_the_precision_that_was_enough(simplexes):
    model = hilbert(30)
    with exactlp.Solver(model) as solver:
        enough, made = solver.solve().stats.stages[-1].bits, len(simplexes)
        next(iter(model.variables.values())).upper = Fraction(1, 2)
        again = solver.solve()
    assert enough > 106
    assert [(stage.bits, stage.outcome) for stage in again.stats.stages] == [(enough, "optimal")]
    assert len(simplexes) == made


@needs_kernels
def test_the_precision_comes_down_after_a_hard_edit():
    model = exactlp.Model.from_arrays(
        [-3, -2, -4], [[1, 1, 2], [2, 0, 3], [2, 1, 3]], None, [4, 5, 7]
    )
    solver, x = exactlp.Solver(model), model.variables["x0"]
    x.upper = solver.solve().primal[x] - Fraction(1, 10**90)
    assert solver.solve().stats.stages[-1].bits > 500
    x.upper = 1
    assert [stage.bits for stage in solver.solve().stats.stages] == [53]


@needs_kernels
def test_an_escalation_goes_on_from_a_basis_in_the_precision_that_it_needs():
    model = hilbert(30)
    whole = exactlp.solve(model, method="escalate")
    part = exactlp.solve(model, method="escalate", iteration_limit=whole.stats.iterations - 3)
    rest = exactlp.solve(model, method="escalate", basis=part.basis)
    assert rest.objective == whole.objective
    assert rest.stats.stages[0].bits > 106
    assert rest.stats.iterations < whole.stats.iterations / 4
