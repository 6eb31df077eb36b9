import pytest

import exactlp
from tests.support import needs_program
from tests.trust import differential


@pytest.mark.parametrize("first", range(0, 150, 50))
def test_treacherous_lps_are_proved_whatever_their_disguise(first):
    statuses = {differential.proved_answer(seed)[0] for seed in range(first, first + 50)}
    assert {"optimal", "infeasible"} <= statuses


@needs_program("esolver")
def test_qsopt_ex_agrees(tmp_path):
    """Its word on unboundedness is left out: it has no proof of that, and is often wrong."""
    compared = 0
    for seed in range(150, 200):
        theirs = differential.qsopt_answer(differential.treacherous_arrays(seed), tmp_path)
        if theirs is not None and theirs[0] != "unbounded":
            assert differential.proved_answer(seed) == theirs, seed
            compared += 1
    assert compared >= 25


def test_the_naive_checker_can_fail():
    arrays = differential.treacherous_arrays(3)
    result = exactlp.solve(exactlp.Model.from_arrays(**arrays))
    assert result.status == "optimal"
    moved = [value + 1 for value in result.primal.values()]
    assert not differential.naive_proof_holds(arrays | {"lower": moved}, result)
