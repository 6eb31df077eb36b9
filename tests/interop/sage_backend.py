"""`make test-sage` runs these. The file's name keeps them out of `make test`."""

from copy import copy
from fractions import Fraction

import pytest
import sage.all__sagemath_polyhedra  # noqa: F401
from sage.numerical.mip import MIPSolverException, MixedIntegerLinearProgram
from sage.rings.rational_field import QQ

import exactlp
from exactlp.interop.sage import ExactLPBackend

SAGES_OWN = [name for name in dir(ExactLPBackend) if name.startswith("_test_")]


def steel(solver=ExactLPBackend):
    program = MixedIntegerLinearProgram(solver=solver)
    x = program.new_variable(nonnegative=True, name="x")
    program.add_constraint(3 * x[0] + 4 * x[1] <= 6, name="labour")
    program.add_constraint(6 * x[0] + x[1] <= 3)
    program.set_objective(2 * x[0] + x[1] + QQ("1/3"))
    return program, x


@pytest.mark.parametrize("name", SAGES_OWN)
def test_sages_own(name):
    if name == "_test_pickling":
        pytest.skip("Sage skips it for every backend")
    getattr(steel()[0].get_backend(), name)()


def test_answers_are_rationals():
    program, x = steel()
    assert program.solve() == QQ("13/7") + QQ("1/3")
    assert program.get_values(x) == {0: QQ("2/7"), 1: QQ("9/7")}
    assert program.get_values(x[0]).parent() is QQ
    backend = program.get_backend()
    assert backend.result.dual["labour"] == Fraction(4, 21)
    assert backend.get_row_dual(0) == QQ("4/21")
    assert exactlp.check(backend.model, backend.result.certificate)
    assert program.polyhedron().n_vertices() == 4


def test_edits_copies_and_files(tmp_path):
    program, x = steel()
    other = copy(program)
    program.solve()
    program.remove_constraint(0)
    program.set_max(x[1], QQ("5/2"))
    program.get_backend().objective_constant_term(0)
    assert (program.solve(), other.solve()) == (QQ("8/3"), QQ("46/21"))
    program.write_lp(str(tmp_path / "steel.lp"))
    assert exactlp.solve(tmp_path / "steel.lp").objective == Fraction(8, 3)
    program.set_max(x[1], float("inf"))
    assert program.get_max(x[1]) is None


def test_failures_and_refusals():
    program, x = steel()
    program.solver_parameter("timelimit", 0)
    with pytest.raises(MIPSolverException, match="time limit"):
        program.solve()
    program.solver_parameter("timelimit", 60)
    program.add_constraint(x[0] >= 1)
    with pytest.raises(MIPSolverException, match="no feasible solution"):
        program.solve()
    with pytest.raises(exactlp.ExactLPError, match=r"'x\[0\]' is an integer"):
        program.set_integer(x[0])
    with pytest.raises(exactlp.ExactLPError, match="no option 'gap'"):
        program.solver_parameter("gap", 0)
