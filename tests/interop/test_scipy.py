import subprocess
import sys
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

import exactlp

SIDES = ("ineqlin", "eqlin", "lower", "upper")


def random_arguments(seed):
    noise = np.random.default_rng(seed)
    count, above, equal = noise.integers(1, 7), noise.integers(0, 6), noise.integers(0, 3)

    def numbers(*shape):
        return noise.normal(size=shape).round(4)

    shapes = [(0, None), (None, None), (-1.5, 2.25), (None, 3), (0, 1)]
    return {
        "c": numbers(count),
        "A_ub": numbers(above, count) if above else None,
        "b_ub": numbers(above) + 1 if above else None,
        "A_eq": numbers(equal, count) if equal else None,
        "b_eq": numbers(equal) if equal else None,
        "bounds": [shapes[index] for index in noise.integers(0, 5, count)],
    }


def test_500_problems_agree_with_scipy():
    """The data are generic, so the point and the marginals are unique."""
    statuses = Counter()
    for seed in range(500):
        arguments = random_arguments(seed)
        ours = exactlp.linprog(**arguments)
        # HiGHS's presolve calls some unbounded problems infeasible.
        theirs = scipy.optimize.linprog(**arguments, options={"presolve": False})
        assert (ours.status, ours.success) == (theirs.status, theirs.success), seed
        assert exactlp.check(ours.model, ours.certificate)
        statuses[ours.status] += 1
        if not ours.success:
            assert (ours.x, ours.fun, ours.ineqlin.marginals) == (None, None, None)
            continue
        pairs = [(ours[key], theirs[key]) for key in ("fun", "x", "slack", "con")]
        pairs += [(ours[side][key], theirs[side][key]) for side in SIDES for key in theirs[side]]
        for exact, rounded in pairs:
            np.testing.assert_allclose(np.array(exact, float), rounded, 1e-7, 1e-7, err_msg=seed)
    assert min(statuses[0], statuses[2], statuses[3]) > 50


@pytest.mark.parametrize("form", [list, np.array, scipy.sparse.csr_array, scipy.sparse.coo_matrix])
@pytest.mark.parametrize(
    "bounds",
    [
        None,
        (0, None),
        [(0, np.inf)],
        [(0, None), (None, "3/2")],
        np.array([[0, 1], [np.nan, 2]]),
        scipy.optimize.Bounds(0, [1, np.inf]),
    ],
    ids=str,
)
def test_forms_of_arguments(form, bounds):
    options = {"disp": False, "presolve": True}
    answer = exactlp.linprog(
        [-2, -1], form([[3, 4], [6, 1]]), [6, 3], bounds=bounds, method="highs-ds", options=options
    )
    assert (answer.fun, list(answer["x"])) == (Fraction(-13, 7), [Fraction(2, 7), Fraction(9, 7)])
    assert list(answer.ineqlin.marginals) == [Fraction(-4, 21), Fraction(-5, 21)]


def test_a_float_is_its_decimal_unless_asked():
    assert exactlp.linprog([1], bounds=(0.1, None)).fun == Fraction(1, 10)
    assert exactlp.linprog([1], bounds=(0.1, None), floats="binary").fun == Fraction(0.1)


def test_a_limit_has_scipys_code():
    assert exactlp.linprog([-2, -1], [[3, 4], [6, 1]], [6, 3], options={"maxiter": 0}).status == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"A_ub": [[1]], "b_ub": [1]}, "A_ub must have two dimensions"),
        ({"A_ub": [[1, 1]]}, "b_ub has 0 entries"),
        ({"A_eq": [[1, np.nan]], "b_eq": [1]}, r"A_eq\[0, 1\]"),
        ({"bounds": [(0, 1)] * 3}, "bounds must be"),
        ({"integrality": [0, 1]}, "linear programs only"),
        ({"method": "magic"}, "unknown method"),
    ],
)
def test_bad_arguments_are_value_errors_as_in_scipy(arguments, message):
    with pytest.raises(ValueError, match=message):
        exactlp.linprog([1, 1], **arguments)


def test_scipy_is_not_needed():
    code = (
        "import sys; sys.modules['scipy'] = None; import exactlp; "
        "print(exactlp.linprog([-1], [[3]], [1]).fun)"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True).stdout.strip() == b"-1/3"
    )
