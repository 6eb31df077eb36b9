"""What a release promises for good. Add to the frozen files; never change what is in them."""

import inspect
from fractions import Fraction

import pytest

import exactlp
from exactlp.cli.main import main
from exactlp.interop import pulp, scipy, sympy
from exactlp.model.expressions import Constraint, Expression, Variable
from exactlp.monitor import Stage
from exactlp.validation.report import Report
from exactlp.validation.valipro import PreCheck
from tests.support import DATA, SOLUTIONS, WORKSHOP, signature, steel_model

FROZEN = DATA / "frozen"


@pytest.mark.parametrize(
    "name", ["workshop.v1.json", "workshop.v1.json.gz", "overbooked.v1.json", "endless.v1.json"]
)
def test_version_1_certificates(name):
    assert exactlp.check(SOLUTIONS / f"{name.partition('.')[0]}.mps", FROZEN / name)


@pytest.mark.parametrize(
    ("model", "basis", "objective"),
    [
        (WORKSHOP, "workshop.v1.bas", Fraction(-47, 14)),
        (FROZEN / "renamed.v1.mps", "renamed.v1.bas", Fraction(43, 30)),
        (FROZEN / "renamed.v1.lp", "renamed.v1.bas", Fraction(43, 30)),
    ],
)
def test_version_1_models_and_bases(model, basis, objective):
    result = exactlp.solve(model, method="simplex", basis=FROZEN / basis)
    assert (result.objective, result.stats.iterations) == (objective, 0)


@pytest.mark.parametrize("ending", ["csv", "txt", "json"])
def test_version_1_solutions_and_names(ending):
    model = exactlp.read(FROZEN / "renamed.v1.lp")
    assert (model.name, list(model.variables), model.rows) == (
        "two words",
        ["my x", "é"],
        ("a row",),
    )
    assert exactlp.check(model, FROZEN / "renamed.v1.json")
    assert exactlp.certify(model, FROZEN / f"renamed.v1.solution.{ending}").verdict == "optimal"


def python_surface():
    public = {name: getattr(exactlp, name) for name in exactlp.__all__}
    public |= {"sympy.linprog": sympy.linprog}
    public |= {"lpmin": sympy.lpmin, "lpmax": sympy.lpmax, "ExactLP": pulp.ExactLP}
    public |= {"float_linprog": scipy.float_linprog}
    returned = [Expression, Variable, Constraint, Stage, Report, PreCheck]
    for name, item in (public | {kind.__name__: kind for kind in returned}).items():
        if not inspect.isclass(item):
            yield name + signature(item)
            continue
        made_by_users = name in ("Basis", "Model", "Solver", "Tracker", "ExactLP")
        yield name + (signature(item) if made_by_users else "")
        for member in sorted({*vars(item), *getattr(item, "__dataclass_fields__", ())}):
            value = getattr(item, member, None)
            if not member.startswith("_") and name != "ExactLP" and member not in dir(str):
                yield f"{name}.{member}" + (signature(value) if callable(value) else "")
    result = exactlp.solve(steel_model())
    yield from (f"result.{name}" for name in dir(result) if not name.startswith("_"))
    yield from (f"stats.{name}" for name in vars(result.stats))


def command_surface(capsys):
    released = ("solve", "check", "certify", "escalate", "track", "convert", "generate")
    for command in (*released, "explain", "variability"):
        with pytest.raises(SystemExit):
            main([command, "--help"])
        lines = capsys.readouterr().out.splitlines()
        yield from (f"{command} {line.split()[0]}" for line in lines if line.startswith("  --"))


def test_the_public_names_and_signatures(capsys):
    """Nothing is public by accident, and what was released stays, or gains optional arguments."""
    found = {*python_surface(), *command_surface(capsys)}
    released, added = (
        set((FROZEN / name).read_text().splitlines())
        for name in ("surface.txt", "surface.added.txt")
    )
    assert found - released == added
    for line in released - found:
        assert any(extends(line, newer) for newer in added), line


def extends(older, newer):
    """Whether `newer` is the signature `older` with optional arguments at its end."""
    start = older.removesuffix(")")
    if start == older or not newer.startswith(start):
        return False
    arguments = newer[len(start) : -1].removeprefix(", ").split(", ")
    return all("=" in argument or argument == "*" for argument in arguments)
