from fractions import Fraction

import exactlp


def routes():
    """Growth needs `only`, and either `main` or the wasteful `spare`."""
    model = exactlp.Model()
    only, main, spare = (model.add_variable(name, 0, 9) for name in ("only", "main", "spare"))
    growth = model.add_variable("growth")
    model.add_constraint(main + spare == only)
    model.add_constraint(3 * growth == 2 * main + spare)
    model.maximize(growth)
    return model, exactlp.Solver(model)


def knocked_out(model, solver, name):
    model.variables[name].upper = 0
    result = solver.solve()
    assert exactlp.check(model, result.certificate)
    model.variables[name].upper = 9
    return result.objective, [stage.name for stage in result.stats.stages] == ["recall"]


def test_an_optimum_that_has_outlasted_an_edit_is_tried_after_others():
    model, solver = routes()
    solver.solve()
    assert knocked_out(model, solver, "spare") == (6, True)
    assert knocked_out(model, solver, "only") == (0, False)
    assert knocked_out(model, solver, "main") == (3, False)
    model.variables["spare"].upper = Fraction(1, 7)  # data that no earlier solve has had
    result = solver.solve()
    assert (result.objective, [stage.name for stage in result.stats.stages]) == (6, ["recall"])


def test_a_point_that_is_still_feasible_is_not_taken_for_optimal():
    model, solver = routes()
    assert knocked_out(model, solver, "main") == (3, False)
    assert solver.solve().objective == 6
