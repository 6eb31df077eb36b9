import subprocess
from fractions import Fraction

import pytest

import exactlp
from tests.support import SMALL, needs_program, public_case, random_model


def verify(text):
    """A reading of the VIPR 1.0 specification, for files with one derivation. Returns the claim."""
    words = iter(" ".join(line for line in text.splitlines() if not line.startswith("%")).split())

    def expect(*tokens):
        assert [next(words) for _ in tokens] == list(tokens)

    def vector():
        size = next(words)
        return (
            cost
            if size == "OBJ"
            else {int(next(words)): Fraction(next(words)) for _ in range(int(size))}
        )

    def constraint():
        _, sense, side = next(words), next(words), Fraction(next(words))
        return {"G": 1, "E": 0, "L": -1}[sense], side, vector()

    def value(terms, point):
        return sum(entry * point.get(index, 0) for index, entry in terms.items())

    expect("VER", "1.0", "VAR")
    names = [next(words) for _ in range(int(next(words)))]
    expect("INT", "0", "OBJ")
    direction, cost = {"min": 1, "max": -1}[next(words)], vector()
    expect("CON")
    count, _ = int(next(words)), next(words)
    constraints = [constraint() for _ in range(count)]
    expect("RTP")
    claim = None if next(words) == "infeas" else Fraction(next(words))
    if claim is None:
        expect("SOL", "0")
    else:
        expect(str(claim), "SOL", "1", "optimum")
        point = vector()
        assert value(cost, point) == claim
        for sign, side, terms in constraints:
            assert sign * (value(terms, point) - side) >= 0 if sign else value(terms, point) == side
    expect("DER", "1")
    sign, side, terms = constraint()
    expect("{", "lin")
    weights = [(weight, *constraints[index]) for index, weight in vector().items()]
    assert all(weight * own * sign >= 0 for weight, own, _, _ in weights)
    assert sum(weight * bound for weight, _, bound, _ in weights) == side
    for index in range(len(names)):
        assert sum(weight * row.get(index, 0) for weight, _, _, row in weights) == terms.get(
            index, 0
        )
    assert (
        (not terms and sign * side > 0)
        if claim is None
        else (sign, side, terms) == (direction, claim, cost)
    )
    return claim


def test_the_derivation_holds_for_any_sense_bounds_and_constant(tmp_path):
    crossed = exactlp.Model.from_arrays([1], lower=2, upper=1)
    shifted = exactlp.Model.from_arrays([1], upper=2, maximize=True, constant="-7/3")
    for model in [crossed, shifted, *map(random_model, range(80))]:
        result = exactlp.solve(model)
        if result.status != "unbounded":
            exactlp.write(result, tmp_path / "proof.vipr")
            assert verify((tmp_path / "proof.vipr").read_text()) == result.objective


def test_unboundedness_is_refused_plainly(tmp_path):
    with pytest.raises(exactlp.ExactLPError, match="cannot state that a model is unbounded"):
        exactlp.write(exactlp.solve(SMALL / "barely_unbounded.mps"), tmp_path / "proof.vipr")


@needs_program("viprchk")
@pytest.mark.parametrize(
    "name",
    [
        "afiro",
        "adlittle",
        "blend",
        "boeing2",
        "capri",
        "e226",
        "etamacro",
        "forplan",
        "kb2",
        "scsd6",
        "bgprtr",
        "cplex2",
        "galenet",
        "itest6",
        "klein1",
    ],
)
def test_viprchk_accepts(name, tmp_path):
    exactlp.write(exactlp.solve(public_case(name)[1]), tmp_path / "proof.vipr")
    run = subprocess.run(["viprchk", tmp_path / "proof.vipr"], capture_output=True, text=True)
    assert "Successfully verified" in run.stdout
    assert run.returncode == 0
