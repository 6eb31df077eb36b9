import subprocess
import sys
import time

import numpy as np
import pytest

import exactlp
from exactlp.data.answer import Status
from exactlp.data.basis import BASIC
from exactlp.highs import search as highs
from exactlp.highs.floats import Rounding
from exactlp.highs.instance import Instance, Pulse
from exactlp.highs.oracle import consult
from exactlp.highs.propagation import suspect_rows
from exactlp.modeling.model import problem_of
from exactlp.monitor import Monitor
from exactlp.parallel.threads import any_running
from netlib_cases import generate
from tests.support import SMALL, public, public_case


def packing_model(rows, columns, singleton_row=True):
    """The presolve can remove a singleton row, and nothing else."""
    noise = np.random.default_rng(0)
    matrix = noise.integers(-30, 99, (rows, columns))
    if singleton_row:
        matrix[0] = np.arange(columns) == 0
    return exactlp.Model.from_arrays(noise.integers(-9, 0, columns), matrix, row_upper=100)


def doubles(model):
    return Rounding(problem_of(model)).doubles


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


@pytest.fixture
def hold_at_100_pivots(monkeypatch):
    """HiGHS waits there until it is told to stop, so no test depends on the machine's speed."""
    report, held = Pulse.__call__, []

    def holding(pulse, *arguments):
        report(pulse, *arguments)
        if pulse.iterations >= 100 and not held:
            held.append(pulse)
            wait_until(lambda: pulse.stopped)
            report(pulse, *arguments)

    monkeypatch.setattr(Pulse, "__call__", holding)
    return held


@pytest.mark.parametrize(
    "shape", [(60, 80, False), (60, 80), (20, 300)], ids=["not reduced", "reduced", "wide"]
)
def test_the_rival_can_win_the_race(shape, monkeypatch):
    floats, monitor = doubles(packing_model(*shape)), Monitor()
    expected = highs.highs_oracle(floats, None, Monitor())
    monitor.cores = 2
    monkeypatch.setattr(
        Instance, "simplex", lambda self, limit: wait_until(lambda: self.pulse.stopped) or 0
    )
    guess = highs.highs_oracle(floats, None, monitor)
    assert (guess.claim.status, monitor.iterations) == (Status.OPTIMAL, 0)
    assert guess.claim.states.tolist() == expected.claim.states.tolist()


@pytest.mark.parametrize("cause", ["iteration limit", "interrupted"])
def test_a_cold_solve_that_is_stopped_keeps_its_work(cause, request):
    model = packing_model(200, 300)
    cold = exactlp.solve(model, workers=1)
    if cause == "iteration limit":
        stopped = exactlp.solve(model, iteration_limit=cold.stats.iterations - 20)
    else:
        held = request.getfixturevalue("hold_at_100_pivots")

        def interrupt(stage):
            if held and stage.outcome is None:
                raise KeyboardInterrupt

        stopped = exactlp.solve(model, workers=1, progress=interrupt)
    assert (stopped.status, stopped.stats.stopped, any_running()) == ("limit", cause, False)
    assert list(stopped.basis.variables.values()).count("basic") > 20
    resumed = exactlp.solve(model, basis=stopped.basis)
    assert resumed.objective == cold.objective
    assert resumed.stats.iterations < cold.stats.iterations


@pytest.mark.parametrize("reason", ["budget", "stall"])
def test_the_oracle_gives_way_with_its_basis(reason, hold_at_100_pivots, monkeypatch):
    floats, monitor = doubles(packing_model(200, 300)), Monitor()
    # The oracle's clock jumps by a minute once HiGHS is held.
    clock = type("Clock", (), {"perf_counter": lambda: now + 60 * len(hold_at_100_pivots)})
    now = time.perf_counter()
    monkeypatch.setattr(highs, "time", clock)
    if reason == "budget":
        monkeypatch.setattr(highs.TUNING, "least_silence", 1000)
    guess = consult(highs.highs_oracle, floats, None, monitor, 30 if reason == "budget" else 1000)
    monitor.poll()
    assert (guess.claim.status, any_running()) == (Status.APPROXIMATE, False)
    assert 100 <= monitor.iterations <= 101
    assert (guess.claim.states[:300] == BASIC).sum() > 20


@pytest.mark.parametrize("gaining", [False, True])
def test_pivots_go_on_only_while_they_gain(gaining, monkeypatch):
    floats, monitor, start = doubles(packing_model(200, 300)), Monitor(), highs._Search.__init__

    def with_short_stretches(search, *arguments):
        start(search, *arguments)
        search._stretch = 20

    monkeypatch.setattr(highs._Search, "__init__", with_short_stretches)
    if not gaining:
        monkeypatch.setattr(Instance, "merits", lambda self: np.array([5, 0, np.inf, 1]))
    status = highs.highs_oracle(floats, None, monitor).claim.status
    if gaining:
        assert (status, monitor.iterations > 100) == (Status.OPTIMAL, True)
    else:
        assert (status, monitor.iterations) == (Status.APPROXIMATE, 60)


@pytest.mark.parametrize("name", ["minimax_10_2000", "coralme"])
def test_no_work_outlives_a_time_limit(name, tmp_path):
    if name == "coralme":
        path = public("tough/coralme.mps.gz")
    else:
        path = tmp_path / f"{name}.mps"
        generate.write(path)
    model = exactlp.read(path)
    for limit in (0.05, 0.2):
        exactlp.solve(model, method="refine", time_limit=limit)
        assert not any_running()


@pytest.mark.parametrize("name", ["klein2", "klein3", "pang", "refinery"])
def test_the_first_solve_of_an_infeasible_model_gives_a_ray(name):
    _, path = public_case(name)
    guess = highs.highs_oracle(doubles(exactlp.read(path)), None, Monitor())
    assert guess.claim.status is Status.INFEASIBLE
    assert len(guess.claim.witness) == 1


@pytest.mark.parametrize("name", ["ceria3d", "gosh", "gran", "pilot4i"])
def test_a_verdict_of_the_presolve_is_proved_on_a_few_rows(name):
    """On all rows, each takes 400 to 7,000 pivots."""
    result = exactlp.solve(public_case(name)[1])
    assert (result.status, result.stats.stages[-1].name) == ("infeasible", "oracle")
    assert result.stats.iterations < 300


def test_propagation_names_only_the_rows_of_a_contradiction():
    model = exactlp.Model()
    x, y, z, w = (model.add_variable(name) for name in "xyzw")
    for row in (x >= 2, w + x <= 50, y - 2 * x >= 0, w - y <= 7, z - y >= 1, z + w <= 4):
        model.add_constraint(row)
    assert suspect_rows(doubles(model)).nonzero()[0].tolist() == [0, 2, 4, 5]


def test_an_unbounded_model_that_the_presolve_detects_gives_a_ray():
    noise = np.random.default_rng(0)
    matrix = noise.integers(-30, 99, (60, 80))
    matrix[:, 7] = -1
    model = exactlp.Model.from_arrays(noise.integers(-9, 0, 80), matrix, row_upper=100)
    result = exactlp.solve(model)
    assert (result.status, len(result.stats.stages)) == ("unbounded", 1)


def test_a_model_that_the_presolve_solves_alone_needs_no_pivot():
    model = exactlp.Model.from_arrays(
        [-1] * 80, np.triu(np.ones((80, 80))).repeat(2, 0), row_upper=0
    )
    result = exactlp.solve(model)
    assert (result.status, len(result.stats.stages), result.stats.iterations) == ("optimal", 1, 0)


def test_a_failing_import_of_highspy_gives_one_warning(tmp_path):
    (tmp_path / "highspy.py").write_text("raise OSError('libhighs.so is missing')")
    code = f"""
import sys, warnings, exactlp
sys.path.insert(0, {str(tmp_path)!r})
warnings.simplefilter("always")
for _ in range(2):
    print(exactlp.solve({str(SMALL / "delsarte24.mps")!r}).status)"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    assert run.stdout.split() == ["optimal"] * 2
    assert run.stderr.count("ExactLPWarning") == 1
    assert "highspy: cannot be imported (libhighs.so is missing)" in run.stderr


@pytest.mark.parametrize("entry", [1e-8, 3e-12, 1e-13])
def test_small_entries_do_not_make_highs_fail(entry):
    floats = doubles(packing_model(60, 80))
    floats.values[-1] = entry
    assert highs.highs_oracle(floats, None, Monitor()).claim.status is Status.OPTIMAL
