"""Whatever goes wrong below the checker, the outcome is a right proof or a clear error."""

import numpy as np
import pytest

import exactlp
from exactlp.data.answer import Claim, Status
from exactlp.highs.floats import Guess
from exactlp.highs.search import highs_oracle
from exactlp.proof.checker import CheckResult
from netlib_cases.manifest import cases
from tests.support import SMALL, needs_kernels, steel_model

CASES = {case.name: case for case in cases("small")}
NAMES = ["beale", "delsarte24", "barely_infeasible", "barely_unbounded", "rounded_data"]


def with_status(status):
    return lambda guess, noise: guess._replace(claim=guess.claim._replace(status=status))


def with_states(make):
    def spoil(guess, noise):
        states = make(noise, len(guess.claim.states)).astype(np.int8)
        return guess._replace(claim=guess.claim._replace(states=states))

    return spoil


def raising(guess, noise):
    raise RuntimeError("the oracle is broken")


FAULTS = {
    **{f"says {status}": with_status(status) for status in Status},
    "random basis": with_states(lambda noise, size: noise.integers(0, 4, size)),
    "all basic": with_states(lambda noise, size: np.zeros(size)),
    "none basic": with_states(lambda noise, size: np.ones(size)),
    "short basis": with_states(lambda noise, size: np.zeros(size - 1)),
    "NaN": lambda guess, noise: guess._replace(point=guess.point * np.nan),
    "huge values": lambda guess, noise: guess._replace(weights=guess.weights + 1e300),
    "wild witness": lambda guess, noise: Guess(
        Claim(Status.INFEASIBLE, guess.claim.states, {10**6: 1})
    ),
    "nothing": lambda guess, noise: None,
    "raises": raising,
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_oracle_only_costs_time(fault, monkeypatch, highs_for_tiny_models):
    noise, calls = np.random.default_rng(0), []

    def oracle(*arguments):
        calls.append(arguments)
        return FAULTS[fault](highs_oracle(*arguments), noise)

    monkeypatch.setattr("exactlp.solving.strategy.default_oracle", lambda: oracle)
    for name in NAMES:
        calls.clear()
        result = exactlp.solve(SMALL / f"{name}.mps")
        assert calls
        assert CASES[name].agrees(result)
        assert exactlp.check(SMALL / f"{name}.mps", dict(result.certificate))


@needs_kernels
@pytest.mark.parametrize("kernel", ["join_digits", "spell_solution", "factor"])
def test_a_wrong_digit_from_a_kernel_proves_nothing(kernel, monkeypatch):
    from exactlp.exact import lifting

    true, calls = getattr(lifting, kernel), []

    def wrong(*arguments):
        calls.append(arguments)
        outcome = true(*arguments)
        if kernel == "factor":
            outcome[0][2, 0] ^= 1
        else:
            outcome[0] += 1
        return outcome

    monkeypatch.setattr(lifting, kernel, wrong)
    monkeypatch.setattr(lifting, "_MOST_MULTIPLIED", 1)  # or no solution here is long enough
    monkeypatch.setattr("exactlp.exact.cramer._MOST_WORK", 0)
    result = exactlp.solve(SMALL / "delsarte24.mps")
    assert calls
    assert result.objective == 4095
    assert exactlp.check(SMALL / "delsarte24.mps", dict(result.certificate))


@needs_kernels
def test_a_wrong_determinant_proves_nothing(monkeypatch):
    from exactlp.exact import cramer

    true = cramer.determinants
    monkeypatch.setattr(cramer, "determinants", lambda *system: true(*system) ^ 1)
    result = exactlp.solve(steel_model())
    assert (str(result.objective), result.stats.stages[-1].name) == ("13/7", "exact pivots")


@pytest.mark.parametrize("method", ["auto", "refine", "escalate", "simplex"])
def test_no_status_is_proved_without_the_checker(method, monkeypatch):
    monkeypatch.setattr(
        "exactlp.proof.gate.check_certificate", lambda *arguments: CheckResult("no")
    )
    if method == "refine":
        assert exactlp.solve(steel_model(), method=method).status == "approximate"
        return
    with pytest.raises(exactlp.ExactLPError, match="the checker rejects"):
        exactlp.solve(steel_model(), method=method)
