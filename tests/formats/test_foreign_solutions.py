"""Solutions and bases in which a solver has added, dropped or renamed variables.

A file in `awkward` is called MODEL.PROGRAM.KIND. The program wrote it from our MODEL.mps, or with
"-from-lp" from its own LP file of that. The models "built" and "unnamed" were made through its API.
"""

import subprocess
import warnings
from fractions import Fraction

import highspy
import pytest

import exactlp
from tests.support import SOLUTIONS, WORKSHOP, needs_program

AWKWARD = SOLUTIONS / "awkward"
OPTIMUM = Fraction(-69, 4)


def read(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", exactlp.ExactLPWarning)  # about the second N row
        return exactlp.read(AWKWARD / name)


def judge(model, answer):
    return exactlp.certify(read(model), AWKWARD / answer)


@pytest.mark.parametrize(
    ("model", "answer", "note"),
    [
        ("constant_variable.lp", "constant_variable.sol", ""),
        ("ranged_basis.mps", "ranged_basis.bas", "Writers disagree"),
        ("range_variable.lp", "range_variable.sol", "leaves out 'Rgmix'"),
        ("slx_solution.lp", "slx_solution.slx", ""),
    ],
)
def test_reported_files(model, answer, note):
    report = exactlp.certify(SOLUTIONS / "reported" / model, SOLUTIONS / "reported" / answer)
    assert report.verdict == "optimal"
    assert note in str(report)


@pytest.mark.parametrize(
    "answer",
    [
        path.name
        for path in sorted(AWKWARD.glob("*.*.*"))
        if path.name.startswith(("awkward", "spaced")) and path.suffix not in (".lp", ".prt")
    ],
)
def test_answers_to_our_model(answer):
    report = judge(answer.partition(".")[0] + ".mps", answer)
    assert (report.verdict, report.objective) == ("optimal", OPTIMUM)
    assert "states the objective" not in str(report)


@pytest.mark.parametrize(
    ("model", "answer", "objective"),
    [
        ("plain.mps", "plain.cplex.bas", OPTIMUM),
        ("plain.cplex.lp", "plain.cplex.bas", OPTIMUM),
        ("plain.scip.lp", "plain.scip-zeros.sol", OPTIMUM),
        ("awkward.cplex.lp", "awkward.cplex.sol", OPTIMUM),
        ("awkward.cplex.lp", "awkward.cplex-from-lp.bas", OPTIMUM),
        ("awkward.highs.lp", "awkward.highs.sol", OPTIMUM),
        ("awkward.glpk.lp", "awkward.glpk-from-lp.sol", OPTIMUM - 14),  # its constant is −7
        ("built.gurobi.lp", "built.gurobi.sol", 18),
        ("built.gurobi.lp", "built.gurobi.bas", 18),
        ("built.gurobi.lp", "built.gurobi.json", 18),
    ],
)
def test_answers_to_the_programs_own_file(model, answer, objective):
    report = judge(model, answer)
    assert (report.verdict, report.objective) == ("optimal", objective)


@pytest.mark.parametrize("path", sorted(AWKWARD.glob("unnamed.*")), ids=lambda path: path.name)
def test_numbered_variables_are_taken_in_order(path):
    report = exactlp.certify(exactlp.Model.from_arrays([-3, -2, 0], [[1, 1, 0]], 1, 4, 0, 3), path)
    assert (report.verdict, report.objective) == ("optimal", -11)
    assert "model's order" in str(report)


@pytest.mark.parametrize(
    ("answer", "old", "new", "verdict"),
    [
        ("awkward.gurobi.sol", "\na 3", "\na 4", "infeasible"),
        ("awkward.gurobi.sol", "\ntop 6", "", "suboptimal"),
        ("awkward.scip.sol", "\nfixed", "\nunused", "infeasible"),  # SCIP leaves out only zeros
        ("awkward.clp.bas", "XU a ", "XL a ", "suboptimal"),  # Clp's sides are beyond doubt
        ("awkward.xpress.bss", "UL top", "LL top", "suboptimal"),
    ],
)
def test_a_wrong_answer_stays_wrong(answer, old, new, verdict, file):
    text = (AWKWARD / answer).read_text()
    assert judge("awkward.mps", file(text.replace(old, new))).verdict == verdict


def test_a_basis_that_no_reading_makes_feasible_says_so(file):
    model = exactlp.Model.from_arrays([-1], [[1]], 2, 5, upper=1)
    report = exactlp.certify(model, file("NAME\n XL x0 r0\nENDATA\n"))
    assert (report.verdict, "No reading" in str(report)) == ("infeasible", True)


def test_a_basis_for_ranges_that_the_model_has_split():
    assert "as two rows each" in str(judge("awkward.xpress.lp", "awkward.xpress.bss"))
    assert "as two rows each" not in str(judge("awkward.mps", "awkward.xpress.bss"))


@pytest.mark.parametrize("answer", ["endless.glpk.ipt", "endless.lpsolve.out"])
def test_claims(answer):
    assert exactlp.certify(SOLUTIONS / "endless.mps", AWKWARD / answer).verdict == "confirmed"
    assert exactlp.certify(WORKSHOP, AWKWARD / answer).verdict == "refuted"


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ("endless.scip.sol", "line 1: SCIP wrote no solution"),
        ("endless.xpress.slx", "holds no solution"),
        ("awkward.xpress.prt", "writeSlxSol"),
    ],
)
def test_files_without_an_answer(answer, message):
    with pytest.raises(exactlp.ExactLPError, match=message):
        judge("awkward.mps", answer)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a 3\nRgcap-1 0\n", "line 2: the model has no variable 'Rgcap-1'"),  # not a range
        ("a 3\nConstant 2\n", "line 2: .* would be 1"),
        ("a 3\nC1 2\n", "no variable 'C1'"),
        ("# Objective value = 1\na 3\nC1 2\n", "no variable 'C1'"),
        ("# Objective value = 1\nC0(2) 3\nC1(7) 2\n", "not the model's in its order"),
        ("NAME t\n C a 3\n C top 6\n", "cut short"),
    ],
)
def test_names_that_only_look_like_a_solvers(text, message, file):
    with pytest.raises(exactlp.ExactLPError, match=message):
        judge("awkward.mps", file(text))


def by_highs(model):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(model))
    highs.run()
    highs.writeBasis(f"{model}.bas")
    for style in (0, 1, 2, 4):  # raw, table, GLPK's and sparse
        highs.writeSolution(f"{model}.{style}", style)
    return [f"{model}.{ending}" for ending in ("bas", 0, 1, 2, 4)]


def by_clp(model):
    outputs = ["-solution", f"{model}.sol", "-basisO", f"{model}.bas"]
    outputs += ["-printingOptions", "all", "-solution", f"{model}.all"]
    subprocess.run(["clp", model, "-solve", *outputs], capture_output=True, timeout=60)
    return [f"{model}.{ending}" for ending in ("sol", "bas", "all")]


def by_glpk(model):
    form = "--lp" if model.suffix == ".lp" else "--freemps"
    subprocess.run(["glpsol", form, model, "-w", f"{model}.sol"], capture_output=True, timeout=60)
    return [f"{model}.sol"]


@pytest.mark.parametrize(
    "solver",
    [
        by_highs,
        pytest.param(by_clp, marks=needs_program("clp")),
        pytest.param(by_glpk, marks=needs_program("glpsol")),
    ],
)
@pytest.mark.parametrize("ending", ["mps", "lp"])
@pytest.mark.filterwarnings("ignore::exactlp.ExactLPWarning")  # GLPK negates an MPS constant
def test_solvers_answer_the_file_that_we_write(solver, ending, tmp_path):
    model = read("spaced.mps")
    model.add_constraint((model.variables["a"] + model.variables["top"]).between(None, None))
    exactlp.write(model, tmp_path / f"model.{ending}")
    for answer in solver(tmp_path / f"model.{ending}"):
        report = exactlp.certify(model, answer)
        assert (report.verdict, report.objective) == ("optimal", OPTIMUM), answer
