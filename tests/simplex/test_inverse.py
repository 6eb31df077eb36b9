"""Above 106 bits, a dense basis is inverted outright."""

from fractions import Fraction

import numpy as np
import pytest

import exactlp
from exactlp.data.basis import BASIC
from exactlp.fields.builtin import choose_field
from exactlp.modeling.model import problem_of
from exactlp.simplex.relaxation import Relaxation

FIELDS = [("wide", 256), ("mpfr", 200)]


def random_model(seed, rows=60, variables=45, density=1.0):
    """With boxed and free variables, and with ranges and equations around a feasible point."""
    noise = np.random.default_rng(seed)
    shape = rows, variables
    matrix = noise.integers(-99, 100, shape) * (noise.random(shape) < density)
    levels = matrix @ noise.integers(0, 3, variables)
    return exactlp.Model.from_arrays(
        noise.integers(-99, 100, variables),
        matrix,
        row_lower=levels - noise.choice([0, 50, 200], rows, p=[0.1, 0.45, 0.45]),
        row_upper=levels + noise.choice([0, 80], rows),
        lower=noise.choice([0, -np.inf], variables, p=[0.8, 0.2]),
        upper=noise.choice([2, np.inf], variables),
    )


def pivoting(model, field, pivots, **options):
    """The vertex after each run of so many pivots, until there is a verdict."""
    relaxation = Relaxation(**options)
    relaxation.load(problem_of(model), field)
    relaxation.start_from(None)
    while relaxation.solve(pivots=pivots).status == "limit":
        yield relaxation


def has_inverse(relaxation):
    return relaxation._simplex.vertex.factors.inverse is not None


@pytest.mark.parametrize(("name", "bits"), FIELDS)
def test_its_rows_and_their_norms_stay_those_of_the_basis(name, bits):
    runs = pivoting(random_model(1), choose_field(name, bits), pivots=12)
    checked = 0
    for relaxation in filter(has_inverse, runs):
        form, basic = relaxation._form, (relaxation.states == BASIC).nonzero()[0]
        scaled = np.zeros((form.row_count, form.size))
        positions = np.arange(form.size).repeat(np.diff(form.starts))
        scaled[form.rows, positions] = form.arithmetic.precision.nearest_doubles(form.values)
        expected = np.linalg.inv(scaled[:, basic])
        for position, row in zip(basic.tolist(), expected):
            rows, values = relaxation._simplex.vertex.inverse_row(position).packed()
            found = np.bincount(rows, form.arithmetic.precision.nearest_doubles(values), len(row))
            assert found == pytest.approx(row, rel=1e-6, abs=1e-9)
        assert relaxation._weights()[basic] == pytest.approx((expected**2).sum(axis=1))
        checked += 1
    assert checked >= 2


@pytest.mark.parametrize(("name", "bits"), FIELDS)
@pytest.mark.parametrize(
    "options", [{}, {"candidates": 4}, {"pricing": "devex"}, {"pricing": "steepest-edge"}], ids=str
)
def test_each_method_reaches_the_optimum_with_it(name, bits, options):
    model = random_model(2)
    assert any(map(has_inverse, pivoting(model, choose_field(name, bits), 20, **options)))
    result = exactlp.solve(model, method="simplex", field=name, bits=bits, workers=1, **options)
    assert (result.status, result.objective) == ("optimal", exactlp.solve(model).objective)


@pytest.mark.parametrize(
    ("name", "bits", "density"), [("double-double", None, 1), ("wide", 256, 0.03)]
)
def test_short_numbers_and_sparse_bases_keep_their_factors(name, bits, density):
    model = random_model(3, density=density)
    inverted = list(map(has_inverse, pivoting(model, choose_field(name, bits), 5)))
    assert inverted
    assert not any(inverted)


def test_it_notices_when_it_has_lost_its_accuracy():
    order, field = 40, choose_field("wide", 128)
    hilbert = [[Fraction(1, i + j + 1) for j in range(order)] for i in range(order)]
    sides = [sum(row) for row in hilbert]
    model = exactlp.Model.from_arrays([1] * order, hilbert, row_lower=sides, row_upper=sides)
    relaxation = Relaxation()
    relaxation.load(problem_of(model), field)
    form, precision = relaxation._form, relaxation._form.arithmetic.precision
    make = form.arithmetic.module("kernels.inverse").BasisInverse

    def error_with(width):
        places = np.arange(2 * order)
        basic = (places < width) | (places >= order + width)
        column = form.arithmetic.vector(2 * order)
        inverse = make(precision, form.columns, basic, order)
        inverse.column(order - 1, column)
        return float(inverse.pivot_error(0, column) / abs(column.get(0)))

    with field.arithmetic():
        assert error_with(3) < 2**-100
        assert error_with(22) > 2**-51


def awkward_model(seed):
    """Degenerate, nearly dependent or both. A third or so have no optimum."""
    noise = np.random.default_rng(seed)
    rows, variables = noise.integers(35, 70, 2)
    matrix = noise.integers(-2, 3, (rows, variables)).astype(object)
    for row in noise.integers(1, rows, noise.choice([0, 8])):
        matrix[row] = matrix[row - 1] + matrix[row] * Fraction(1, 2 ** int(noise.integers(60)))
    levels = matrix @ noise.integers(0, 2, variables) + (noise.random(rows) < seed % 3 / 4)
    return exactlp.Model.from_arrays(
        noise.integers(-3, 4, variables),
        matrix,
        row_lower=levels - noise.choice([0, 2], rows),
        row_upper=np.where(noise.random(rows) < 0.4, np.inf, levels),
        upper=noise.choice([1, np.inf], variables, p=[seed % 2 / 2, 1 - seed % 2 / 2]),
    )


@pytest.mark.parametrize("seed", range(12))
def test_awkward_models_get_the_same_verdicts(seed):
    model, pricing = awkward_model(seed), ("dual", "devex")[seed % 4 // 3]
    result = exactlp.solve(model, method="simplex", field="wide", bits=512, pricing=pricing)
    expected = exactlp.solve(model)
    assert (result.status, result.objective) == (expected.status, expected.objective)
