"""Workers in a user's script, in a pool, in a frozen application and in a container."""

import subprocess
import sys

import pytest

import exactlp
from exactlp.parallel import worker
from tests.support import ROOT, child_workers, steel_model

STEEL = str(ROOT / "examples" / "steel.lp")


def output_of(script):
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stderr
    return run.stdout.split()


def test_the_users_script_keeps_its_file_and_runs_once(file):
    script = f"""
import sys, exactlp
seen = set()
sys.addaudithook(lambda *event: seen.add(__file__))  # it is called while a worker starts
print("started")
print(*(result.objective for result in exactlp.solve_many([{STEEL!r}] * 2, workers=2)))
print(seen == {{__file__}})"""
    assert output_of(file(script, "script.py")) == ["started", "13/7", "13/7", "True"]


@pytest.mark.parametrize("library", ["multiprocessing", "multiprocess"])
def test_default_workers_inside_a_daemonic_pool(library, file):
    script = f"""
import {library}, exactlp
from exactlp.parallel.worker import available_cores
def work():
    return available_cores(), *(result.objective for result in exactlp.solve_many([{STEEL!r}]))
if __name__ == "__main__":
    with {library}.Pool(1) as pool:
        print(*pool.apply(work))"""
    assert output_of(file(script, "script.py")) == ["1", "13/7"]


def test_a_frozen_application_does_not_start_itself(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    stream = exactlp.solve_many([STEEL] * 2)
    assert (str(next(stream).objective), child_workers()) == ("13/7", [])
    with pytest.warns(exactlp.ExactLPWarning, match="workers=2: a frozen"):
        assert [each.status for each in exactlp.solve_many([STEEL], workers=2)] == ["optimal"]
    with pytest.warns(exactlp.ExactLPWarning, match="workers=2: a frozen"):
        assert exactlp.solve(steel_model(), method="simplex", workers=2).status == "optimal"
    with pytest.raises(exactlp.ExactLPError, match="frozen"):
        worker.Worker(print)


PERIOD = {"cpu,cpuacct/cpu.cfs_period_us": "100000"}


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        ("0::/", {"cpu.max": "max 100000"}, 8),
        ("0::/", {"cpu.max": "6400000 100000"}, 8),
        ("0::/pod/box", {"pod/cpu.max": "200000 100000", "pod/box/cpu.max": "400000 100000"}, 2),
        ("3:memory:/a\n2:cpu,cpuacct:/a", PERIOD | {"cpu,cpuacct/cpu.cfs_quota_us": "400000"}, 4),
        ("2:cpu,cpuacct:/", PERIOD | {"cpu,cpuacct/cpu.cfs_quota_us": "-1"}, 8),
        ("nonsense", {}, 8),
    ],
)
def test_a_containers_quota_limits_the_cores(membership, files, cores, tmp_path, monkeypatch):
    for name, text in {"membership": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    quota = worker.cores_in_quota(str(tmp_path / "membership"), str(tmp_path))
    monkeypatch.setattr(worker, "cores_in_quota", lambda: quota)
    monkeypatch.setattr("os.sched_getaffinity", lambda process: set(range(8)), raising=False)
    assert worker.available_cores() == cores
