import bz2
import gzip
import lzma
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import exactlp
from netlib_cases.manifest import cases
from tests.support import SMALL, WORKSHOP, steel_model

CAPPED = """
import os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
from exactlp.cli.main import main
sys.exit(main())"""


def refusal_under_a_memory_cap(*arguments):
    command = [sys.executable, "-c", CAPPED, *map(str, arguments)]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (run.returncode, run.stdout) == (2, "")
    return run.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
@pytest.mark.parametrize("module", [gzip, bz2, lzma], ids=lambda module: module.__name__)
def test_a_compression_bomb(module, file):
    bomb = file(module.compress(b" " * (8 << 20)) * 1000)
    assert "EXACTLP_MAX_EXPANSION" in refusal_under_a_memory_cap("solve", bomb)


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
@pytest.mark.parametrize(
    ("command", "text", "limit"),
    [
        (["solve"], "min\n 1e999999999999 x\nend", "EXPONENT"),
        (["solve"], "ROWS\n N c\nCOLUMNS\n x c 1e-999999999999\nENDATA", "EXPONENT"),
        (["certify", WORKSHOP], "chairs 1e999999999999", "EXPONENT"),
        (["certify", WORKSHOP], "chairs " + "7" * 10_000_001, "DIGITS"),
        (["check", WORKSHOP], "[" * 1_000_000, "NESTING"),
        (["certify", WORKSHOP], "<a>" * 100_000, "NESTING"),
        (["escalate", "--start-bits", 10**12], "min\n x\nend", "BITS"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_small_inputs_that_ask_for_too_much(command, text, limit, file):
    assert f"set EXACTLP_MAX_{limit}" in refusal_under_a_memory_cap(*command, file(text))


def test_limits_are_adjustable(monkeypatch):
    with pytest.raises(exactlp.ExactLPError, match="limit of 10,000"):
        exactlp.Model().add_variable(upper="1e20000")
    monkeypatch.setenv("EXACTLP_MAX_EXPONENT", "30000")
    assert exactlp.linprog([-1], bounds=(0, "1e20000")).fun == -(10**20000)
    monkeypatch.setenv("EXACTLP_MAX_BYTES", "100")
    with pytest.raises(exactlp.ExactLPError, match="size in bytes is over the limit of 100"):
        exactlp.read(WORKSHOP)


def test_xml_expands_no_entity(file):
    secret = file("0.5", "secret")
    for source in ('"0.5"', f'SYSTEM "{secret.as_uri()}"'):
        text = f'<!DOCTYPE s [<!ENTITY e {source}>]><s><variable name="x" value="&e;"/></s>'
        with pytest.raises(exactlp.ExactLPError, match="expands none"):
            exactlp.certify(steel_model(), file(text))


def test_no_input_is_evaluated_or_unpickled(file, tmp_path):
    from exactlp.interop.sympy import lpmin

    marker = tmp_path / "marker"
    code, pickled = f"open({str(marker)!r}, 'w')", f"cio\nopen\n(V{marker}\nVw\ntR."
    for attempt in (
        lambda: lpmin(code, []),
        lambda: exactlp.linprog([code]),
        lambda: exactlp.read(file(pickled)),
        lambda: exactlp.check(steel_model(), file(pickled)),
        lambda: exactlp.certify(steel_model(), file(pickled)),
        lambda: exactlp.solve(steel_model(), basis=file(pickled)),
    ):
        with pytest.raises(exactlp.ExactLPError):
            attempt()
    assert not marker.exists()


def test_names_cannot_steer_a_terminal(cli, file):
    name = "\x1b]0;owned\x07[bold]"
    rows = f"ROWS\n N c\n G {name}r\nCOLUMNS\n {name} c 1 {name}r 1\nRHS\n s {name}r 2\n"
    model = file(rows + "ENDATA", f"{name}.mps")
    infeasible = file(rows + f"BOUNDS\n UP b {name} 1\nENDATA", "infeasible.mps")
    for arguments in (
        ["solve", model],
        ["solve", infeasible],
        ["certify", model, file(f"{name} 1", "point")],
        ["certify", model, file(f"{name}q 1", "other")],
    ):
        _, output, errors = cli(*arguments)
        assert "owned" in output + errors
        assert (output + errors).replace("\n", "").isprintable()


def test_a_failed_write_leaves_the_old_file(file, monkeypatch):
    path = file("old", "model.lp")

    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(exactlp.ExactLPError, match="No space left"):
        exactlp.write(steel_model(), path)
    assert (path.read_text(), list(Path(path.parent).iterdir())) == ("old", [path])


def test_solves_in_several_threads_do_not_disturb_each_other():
    ways = [
        {},
        {"method": "escalate"},
        {"field": "mpfr", "bits": 700},
        {"field": "mpf", "bits": 900},
    ]
    chosen = [
        case for case in cases("small") if case.name.startswith(("barely", "delsarte", "six"))
    ]
    tasks = [(case, way) for _ in range(3) for case in chosen for way in ways]

    def agrees(task):
        return task[0].agrees(exactlp.solve(SMALL / f"{task[0].name}.mps", **task[1]))

    with ThreadPoolExecutor(6) as threads:
        assert all(threads.map(agrees, tasks))
