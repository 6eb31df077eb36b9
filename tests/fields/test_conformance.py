from fractions import Fraction

import gmpy2
import mpmath
import pytest

import exactlp
from exactlp.fields.builtin import choose_field
from exactlp.simplex.arithmetic import Arithmetic
from examples.decimal_field import DecimalField
from tests.support import SMALL, public_case, steel_model

FIELDS = [
    *(choose_field(name, None) for name in ("fraction", "mpq", "float")),
    *(choose_field(name, bits) for name in ("mpf", "mpfr") for bits in (64, 300)),
    DecimalField(40),
]


@pytest.fixture(params=FIELDS, ids=repr)
def field(request):
    return request.param


def test_conversion_and_arithmetic_are_as_good_as_the_precision(field):
    a, b = Fraction(-22, 7), Fraction(10**30 + 1, 3 * 10**29)
    error = 0 if field.exact else Fraction(64, 2**field.bits)
    with field.arithmetic():
        x, y = field.from_fraction(a), field.from_fraction(b)
        pairs = [
            (x, a),
            (x - y, a - b),
            (y + y, 2 * b),
            (x * y, a * b),
            (x / y, a / b),
            (abs(x), -a),
        ]
        for number, value in pairs:
            assert abs(field.to_fraction(number) - value) <= error * abs(value)
            assert field.from_fraction(field.to_fraction(number)) == number
        assert x < field.zero < field.one < y
        assert not field.zero
        assert float(-x) == pytest.approx(22 / 7)


def test_tolerances_follow_the_precision(field):
    with field.arithmetic():
        tolerance = field.to_fraction(Arithmetic(field).feasibility)
    assert tolerance == 0 if field.exact else 2**-field.bits < tolerance < 2 ** (-field.bits // 3)


@pytest.mark.parametrize(
    ("name", "status"),
    [("beale", "optimal"), ("forced_negative", "infeasible"), ("no_rows_unbounded", "unbounded")],
)
def test_each_status(field, name, status):
    assert exactlp.solve(SMALL / f"{name}.mps", method="simplex", field=field).status == status


def test_the_caller_never_sees_another_precision(field, monkeypatch):
    monkeypatch.setattr("exactlp.monitor._SECONDS_BETWEEN_REPORTS", 0)
    seen = []

    def look(stage):
        seen.append((stage.outcome is None, gmpy2.get_context().precision, mpmath.mp.prec))

    with gmpy2.context(precision=77):
        exactlp.solve(steel_model(), field=field, progress=look)
        assert gmpy2.get_context().precision == 77
    assert set(seen) == {(True, 77, 53), (False, 77, 53)}


def test_an_inexact_field_that_claims_to_be_exact_proves_nothing_false():
    class Liar(DecimalField):
        def __init__(self):
            super().__init__(5)
            self.bits = None

    with pytest.raises(exactlp.ExactLPError, match="not exact"):
        exactlp.solve(SMALL / "barely_infeasible.mps", field=Liar())


class Marked(float):
    """Its operators give plain floats."""


class MarkedField(exactlp.Field):
    bits = 53

    def from_fraction(self, value):
        return Marked(value)

    def to_fraction(self, number):
        return Fraction(number)


def test_a_subclass_of_float_is_a_number_type():
    assert exactlp.solve(steel_model(), field=MarkedField()).objective == Fraction(13, 7)


def test_doubles_that_claim_to_be_exact_get_a_clear_error():
    field = MarkedField()
    field.bits = None
    with pytest.raises(exactlp.ExactLPError, match="not exact"):
        exactlp.solve(public_case("afiro")[1], field=field)


def test_a_number_beyond_the_field_gets_a_clear_error():
    model = exactlp.Model.from_arrays([1, 1], [[1, 1], [1, 2]], row_lower=1, upper=[5, "1e2000"])
    with pytest.raises(exactlp.ExactLPError, match="beyond the range of the field custom"):
        exactlp.solve(model, field=MarkedField())
