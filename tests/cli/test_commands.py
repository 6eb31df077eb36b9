import json
from fractions import Fraction

import pytest
from gmpy2 import mpq

import exactlp
from tests.support import ROOT, SMALL, SOLUTIONS, WORKSHOP, contents, run_cli

STEEL = ROOT / "examples" / "steel.lp"


def objects(output):
    return [json.loads(line) for line in output.splitlines()]


def test_solve_for_a_person_then_check(cli, tmp_path):
    proof = tmp_path / "proof.json"
    status, output, errors = cli("solve", STEEL, "--certificate", proof, "--digits", 5)
    assert (status, errors) == (0, "")
    for part in ("status     optimal", "1.8571\n", "= 13/7", "proved by", "x  0.28571 = 2/7"):
        assert part in output
    assert cli("check", STEEL, proof)[:2] == (
        0,
        "accepted: the certificate proves the status optimal, with the objective 13/7\n",
    )
    proof.write_text(proof.read_text().replace("4/21", "3/21"))
    status, output, _ = cli("check", STEEL, proof)
    assert (status, output.startswith("rejected: ")) == (1, True)


def test_a_long_optimum_is_shortened_for_a_person_and_whole_in_json(cli, file):
    model = file(f"min\n x\nst\n c: {'7' * 5000} x >= 1\nend")
    assert "(1 / 5,000 digits)" in cli("solve", model)[1]
    assert mpq(objects(cli("solve", model, "--json")[1])[0]["objective"]) == 1 / mpq("7" * 5000)


def test_a_conflict_is_listed_with_its_size(cli, file):
    status, output, _ = cli(
        "solve",
        file("min\n x\nst\n need: x + y >= 5\n idle: x >= 0\nbounds\n x <= 1\n y <= 1\nend"),
    )
    assert (status, "by at least 1, exactly 1." in output, "idle" in output) == (0, True, False)
    assert all(part in output for part in ("row 'need' >= 5", "variable 'y' <= 1"))


def test_a_limit_leaves_a_basis_to_resume_from(cli, tmp_path):
    model, basis = SMALL / "delsarte24.mps", tmp_path / "last.bas"
    simplex = ["solve", model, "--method", "simplex", "--json"]
    status, output, _ = cli(*simplex, "--iteration-limit", 5, "--write-basis", basis)
    assert (status, objects(output)[0]["status"], objects(output)[0]["objective"]) == (
        3,
        "limit",
        None,
    )
    assert cli(*simplex, "--read-basis", basis, "--write-basis", basis)[0] == 0
    (resumed,) = objects(cli(*simplex, "--read-basis", basis)[1])
    assert (resumed["objective"], resumed["iterations"]) == ("4095", 0)


def test_several_models(cli, tmp_path):
    pattern = tmp_path / "{name}.json"
    arguments = "solve", STEEL, tmp_path / "missing.mps", WORKSHOP, "--json", "--workers", 1
    status, output, errors = cli(*arguments, "--certificate", pattern)
    assert (status, "missing.mps: cannot be read" in errors) == (2, True)
    assert [each["objective"] for each in objects(output)] == ["13/7", None, "-47/14"]
    assert exactlp.check(WORKSHOP, tmp_path / "workshop.json")


def test_escalate_shows_each_round(cli):
    status, output, _ = cli("escalate", SMALL / "barely_infeasible.mps")
    assert status == 0
    assert [line.split()[0] for line in output.splitlines()[:5]] == [
        "bits",
        "53",
        "106",
        "192",
        "288",
    ]
    assert "288 bits were enough." in output
    status, output, _ = cli("escalate", SMALL / "barely_infeasible.mps", "--max-bits", 128)
    assert (status, "approximate" in output, "1e-40 primal" in output) == (3, True, True)


def test_certify(cli, file, tmp_path):
    status, output, _ = cli("certify", WORKSHOP, SOLUTIONS / "workshop.glpk", "--json")
    assert (status, objects(output)[0]["verdict"], objects(output)[0]["optimum"]) == (
        0,
        "near-optimal",
        "-47/14",
    )
    proof = tmp_path / "proof.json"
    status, output, _ = cli("certify", STEEL, file("x 0.5\n"), "--certificate", proof)
    assert (status, "pre-check  refuted" in output, bool(exactlp.check(STEEL, proof))) == (
        1,
        True,
        True,
    )
    assert "pre-check" not in cli("certify", STEEL, file("x 0.5\n"), "--no-precheck")[1]
    assert cli("certify", STEEL, file("x 0.28\ny 1.28"), "--tolerance", "1/100")[0] == 0
    status, output, _ = cli("certify", SOLUTIONS / "overbooked.mps", "infeasible")
    assert (status, "confirmed" in output, "conflict" in output) == (0, True, True)


def test_convert_and_generate(cli, tmp_path):
    assert cli("convert", WORKSHOP, tmp_path / "copy.lp.gz")[0] == 0
    assert contents(exactlp.read(tmp_path / "copy.lp.gz")) == contents(exactlp.read(WORKSHOP))
    piped = run_cli("solve", "-", "--json", input=cli("generate", "klee-minty", 4)[1])
    assert objects(piped.stdout)[0]["objective"] == "625"
    seeded = [cli("generate", "fragenlp", 5, "--seed", seed)[1] for seed in (1, 1, 2)]
    assert seeded[0] == seeded[1] != seeded[2]


def test_track_goes_on_after_a_bad_line(cli, file):
    updates = file('{"row_upper": {"steel": "3.01"}, "cost": {"x": 2.5}}\n{"cost": {"q": 1}}\n\n{}')
    status, output, errors = cli("track", STEEL, updates, "--json")
    assert (status, "line 2: cost: the model has no variable 'q'" in errors) == (2, True)
    assert [(each.get("version"), each["objective"]) for each in objects(output)] == [
        (1, "601/300"),
        (None, None),
        (2, "601/300"),
    ]


def test_track_pursues_and_plots(cli, file, tmp_path):
    plot, updates = tmp_path / "run.svg", file('{"row_upper": {"steel": 3.5}}\n')
    status, output, _ = cli(
        "track", STEEL, updates, "--method", "pursuit", "--plot", plot, "--json"
    )
    (answer,) = objects(output)
    assert (status, answer["status"]) == (3, "approximate")
    assert Fraction(answer["objective"]) == pytest.approx(83 / 42, rel=1e-2)
    assert all(
        label in plot.read_text() for label in ("objective", "last polytope", "region", "path")
    )


def test_a_track_that_cannot_start_leaves_an_earlier_plot(cli, file, tmp_path):
    plot = file("earlier", "run.svg")
    assert cli("track", STEEL, tmp_path / "none", "--plot", plot)[0] == 2
    assert plot.read_text() == "earlier"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "{bad}"], "bad.mps, line 4: unknown row 'r'"),
        (["solve", "{folder}"], "cannot be read"),
        (["solve", "{bad}", "--solution", "{folder}/no/x.csv"], "x.csv: cannot be written"),
        (["solve", "{bad}", "--certificate", "{bad}"], "would replace an input"),
        (["solve", STEEL, STEEL, "--certificate", "{folder}/x"], "must contain {name}"),
        (["solve", STEEL, "--method", "fast"], "method must be one of"),
        (["solve", STEEL, "--digits", "0"], "--digits"),
        (["check", STEEL, STEEL], "steel.lp, line 1: not valid JSON"),
        (["certify", STEEL, SOLUTIONS / "workshop.gurobi"], "no variable 'chairs'"),
        (["convert", STEEL, "{folder}/x.txt"], "written as .mps or .lp"),
        (["track", STEEL, "{folder}/none"], "none: cannot be read"),
        (["generate", "hilbert", "0"], "at least 1"),
    ],
)
def test_bad_input_gets_one_message(arguments, message, cli, file, tmp_path):
    bad = file("ROWS\n N c\nCOLUMNS\n x r 1\nENDATA\n", "bad.mps")
    status, output, errors = cli(
        *(str(part).format(bad=bad, folder=tmp_path) for part in arguments)
    )
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert message in errors
    assert list(tmp_path.iterdir()) == [bad]
