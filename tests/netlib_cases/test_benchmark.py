import gzip
import re
import shutil
import sys

import pytest

import exactlp
from netlib_cases.benchmark import __main__ as benchmark
from netlib_cases.benchmark import jobs
from netlib_cases.benchmark.processes import run_job
from netlib_cases.benchmark.race import Entry, race
from tests.support import public, public_case


@pytest.fixture
def suite(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["benchmark", *map(str, arguments)])
        benchmark.main()
        return capsys.readouterr().out

    return run


def test_peers(suite, tmp_path):
    public_case("afiro")
    plot = tmp_path / "profile.svg"
    output = suite("--only", "afiro", "--plot", plot, "--skip", "one-core", "esolver", "clp")
    assert "1.00 x exactlp  0 failed" in output
    assert {*output.splitlines()[0].split()} - {"soplex"} == {"seconds", "exactlp", "highs"}
    assert "HiGHS" in plot.read_text()


def test_float_simplex_counts_proofs(suite):
    public_case("afiro")
    output = suite("--suite", "float-simplex", "--only", "afiro")
    assert output.count("0 missed, 1 of 1 proved") == 2


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_tough_counts_only_right_answers(suite, tmp_path):
    (folder := tmp_path / "tough").mkdir()
    (folder / "families.py").symlink_to(public("tough/families.py"))
    long_line = f"NAME\nROWS\n N c\n L r\nCOLUMNS\n x r {10**300 + 1}/3\nRHS\n b r -1\nENDATA\n"
    (folder / "long.mps.gz").write_bytes(gzip.compress(long_line.encode()))
    (folder / "cases.tsv").write_text(
        "case\tstatus\tabout\n"
        "hilbert_6\toptimal\t7.838528\n"
        "hilbert_5\toptimal\t7.838528\n"
        "long\tinfeasible\t\n"
    )
    names = "hilbert_6", "hilbert_5", "long"
    output = suite(tmp_path, "--suite", "tough", "--jobs", 2, "--only", *names)
    assert re.findall(r": (agrees|DIFFERS)", output) == 3 * ["agrees", "DIFFERS", "agrees"]
    assert "2 of 3 proved" in output
    if shutil.which("soplex") or shutil.which("esolver"):
        assert "exactlp is slower on" in output
        assert re.search(r"hilbert_5 +60.00 +\d\.\d\d  (QSopt_ex|SoPlex)", output)


def test_a_race_stops_the_slower_and_ignores_the_wrong():
    programs = {
        "slow": "import time; time.sleep(60)",
        "wrong": "print('unbounded')",
        "right": "print('optimal')",
    }
    entries = [
        Entry("case", name, [sys.executable, "-c", code], "(optimal)")
        for name, code in programs.items()
    ]
    finishes = {finish.entry.solver: finish for finish in race(entries, 100, 2)}
    assert {name: (finish.verdict, finish.stopped) for name, finish in finishes.items()} == {
        "slow": (None, True),
        "wrong": (None, False),
        "right": ("optimal", False),
    }


def test_pivots_are_timed_short_of_the_exact_test():
    _, path = public_case("adlittle")
    whole = exactlp.solve(path, field="mpfr", bits=106).stats.iterations
    assert jobs.pivot_seconds(path, "mpfr", 106, 20)[1] == 20
    assert jobs.pivot_seconds(path, "mpfr", 106, 10_000)[1] == whole - 1


def test_a_folder_without_a_release_is_refused(tmp_path):
    with pytest.raises(SystemExit, match="does not hold the package"):
        run_job(jobs.track, public_case("afiro")[1], [], release=tmp_path)
