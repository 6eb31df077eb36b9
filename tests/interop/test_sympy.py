import random
from collections import Counter

import pytest
import sympy
from sympy.solvers import simplex

from exactlp.interop.sympy import lpmax, lpmin

x, y, z = sympy.symbols("x y z")


def outcome(function, objective, constraints):
    try:
        return function(objective, constraints)
    except (simplex.InfeasibleLPError, simplex.UnboundedLPError) as error:
        return type(error), None


@pytest.mark.parametrize("first", range(0, 500, 100))
def test_agreement_wherever_sympys_answer_is_feasible(first):
    compared = Counter()
    for seed in range(first, first + 100):
        noise = random.Random(seed)
        objective, *sums = (
            sum(noise.randint(1, 9) * noise.choice([1, -1]) * symbol for symbol in (x, y, z)) / 2
            for _ in range(noise.randint(3, 6))
        )
        constraints = [total <= noise.randint(-2, 9) for total in sums]
        constraints += [
            symbol >= noise.randint(-2, 0) for symbol in (x, y, z)[: noise.randint(1, 3)]
        ]
        ours, theirs = noise.choice([(lpmin, simplex.lpmin), (lpmax, simplex.lpmax)])
        value, point = outcome(ours, objective, constraints)
        expected, their_point = outcome(theirs, objective, constraints)
        if point is not None:
            assert objective.xreplace(point) == value
            assert all(constraint.xreplace(point) for constraint in constraints)
        if their_point and all(constraint.xreplace(their_point) for constraint in constraints):
            assert value == expected, seed
            compared["optima"] += 1
        elif their_point is None:
            compared["errors"] += value is expected
    assert min(compared["optima"], compared["errors"]) > 15


def test_symbols_are_free_and_values_are_sympys():
    value, point = lpmin(x + 1, [x >= 2 * y - 0.5, sympy.Eq(3 * y, -1)])
    assert (value, point) == (
        sympy.Rational(-1, 6),
        {x: sympy.Rational(-7, 6), y: sympy.Rational(-1, 3)},
    )
    assert isinstance(value, sympy.Rational)


@pytest.mark.parametrize(
    ("objective", "constraints", "error", "message"),
    [
        (x, [], simplex.UnboundedLPError, "arbitrarily large"),
        (x, [x >= 1, x <= 0], simplex.InfeasibleLPError, "empty"),
        (x, [sympy.false], simplex.InfeasibleLPError, "False"),
        (x, [x > 0], TypeError, "x > 0"),
        (x, [x >= sympy.sqrt(2)], TypeError, r"sqrt\(2\)"),
        (x * y, [x >= 0], ValueError, r"'x\*y' is not linear"),
        (x, [sympy.sin(x) >= 0], ValueError, r"sin\(x\)"),
    ],
)
def test_exceptions(objective, constraints, error, message):
    with pytest.raises(error, match=message):
        lpmin(objective, constraints)
