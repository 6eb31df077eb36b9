"""Double-doubles and wide floats against exact rationals and mpfr, on seeded awkward numbers."""

import operator
import random
from contextlib import contextmanager
from fractions import Fraction
from functools import cache

import gmpy2
import numpy as np
import pytest
from gmpy2 import mpq

from exactlp.data.pooled import Pooled
from exactlp.fields.arithmetic import Arithmetic
from exactlp.fields.builtin import choose_field
from exactlp.fields.storage import WideStorage
from exactlp.kernels import instance, is_compiled
from exactlp.kernels.thresholds import LEAST_DENSE_ORDER, NEGLIGIBLE

pytestmark = pytest.mark.skipif(not is_compiled("wide"), reason="built without a C++ compiler")

DOUBLE_DOUBLE = choose_field("double-double", None)
# Each limb count that a record can have, so that no spare limb hides an error. Some counts are
# unrolled, and past 32 a number no longer lies on the stack.
LIMB_COUNTS = sorted({WideStorage(asked).dtype.itemsize // 8 - 1 for asked in (*range(1, 36), 48)})
WIDE = [choose_field("wide", 64 * limbs) for limbs in LIMB_COUNTS]
COMPARISONS = (operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt)
TWO = mpq(2)


@pytest.fixture(params=[DOUBLE_DOUBLE, *WIDE], ids=repr)
def field(request):
    return request.param


def epsilon(field):
    """A wide result is truncated, and so off by up to one last bit, plus what its guard limb
    loses. Double-doubles have bounds of up to 15·2^−106 (Joldes, Muller and Popescu)."""
    return (16 if field is DOUBLE_DOUBLE else mpq(2001, 1000)) * TWO**-field.bits


def awkward(noise, bits):
    """In ±[½, 1), with the runs of ones and zeros that carries and borrows travel along."""
    top, cut = 1 << (bits - 1), noise.randrange(bits - 1)
    limbs = [0, 1, 2**63, 2**64 - 1, noise.getrandbits(64)]
    patterns = [
        noise.getrandbits(bits),
        noise.getrandbits(bits),
        sum(noise.choice(limbs) << place for place in range(0, bits, 64)),
        noise.choice([0, 1, -1, 1 << cut, (1 << cut) - 1, -1 << cut]),
    ]
    return noise.choice([-1, 1]) * mpq(top + noise.choice(patterns) % top, 2 * top)


def number(field, value):
    return field.from_fraction(Fraction(int(value.numerator), int(value.denominator)))


def exact(field, number):
    return mpq(field.to_fraction(number))


@cache
def pairs(field):
    """Far apart, at the edges of limbs, nearly equal, equal and zero; huge and tiny."""
    noise, bits, drawn = random.Random(field.bits), field.bits, []
    count, reach = (800, 250) if field is DOUBLE_DOUBLE else (60, 3000)
    for _ in range(count):
        scale = TWO ** noise.choice([0, noise.randint(-reach, reach)])
        a, b = awkward(noise, bits) * scale, awkward(noise, bits) * scale
        limb_edge = 64 * noise.randint(0, bits // 64 + 2) + noise.randint(-2, 2)
        gap = TWO ** -noise.choice([0, 1, limb_edge, noise.randint(0, bits + 130)])
        b = noise.choices([b * gap, a + b * gap, b * gap - a, a, -a, mpq(0)], [8, 4, 4, 1, 1, 1])[0]
        drawn.append(noise.sample([number(field, a), number(field, b)], 2))
    return drawn


def test_conversion_rounds_as_mpfr_does(field):
    noise, reach = random.Random(field.bits), 800 if field is DOUBLE_DOUBLE else 30_000
    for _ in range(15):
        value = awkward(noise, field.bits + 70) / noise.choice([1, 1, 3, 10**40])
        value *= TWO ** noise.randint(-reach + 100, reach)
        converted = exact(field, number(field, value))
        if field is DOUBLE_DOUBLE:
            assert abs(converted - value) <= abs(value) * TWO**-field.bits
        else:
            assert converted == gmpy2.mpfr(value, field.bits)


def test_each_operator_is_right_to_its_last_bits(field):
    for x, y in pairs(field):
        a, b = exact(field, x), exact(field, y)
        for apply in (operator.add, operator.sub, operator.mul, operator.truediv)[: 4 if b else 3]:
            result, expected = apply(x, y), apply(a, b)
            assert abs(exact(field, result) - expected) <= epsilon(field) * abs(expected), apply
            assert bool(result) == bool(expected)
            assert (result < field.zero) == (expected < 0)


def test_comparisons_signs_and_doubles_are_exact(field):
    for x, y in pairs(field):
        a, b = exact(field, x), exact(field, y)
        assert [holds(x, y) for holds in COMPARISONS] == [holds(a, b) for holds in COMPARISONS]
        assert (exact(field, -x), exact(field, abs(x))) == (-a, abs(a))
        if not a or TWO**-990 < abs(a) < TWO**990:
            assert abs(mpq(float(x)) - a) <= abs(a) * TWO**-53


def test_wide_exponents_go_far_beyond_those_of_doubles():
    field = choose_field("wide", 128)
    huge, tiny = number(field, mpq(2)), number(field, mpq(1, 2))
    for _ in range(50):
        huge, tiny = huge * huge, tiny * tiny
    assert huge * tiny == field.one == field.one - tiny
    assert huge + tiny == huge > huge / number(field, mpq(2)) > tiny > field.zero
    assert 0 < float(tiny) < 1e-300 < 1e300 < float(huge) < float("inf")


def test_misuse_raises(field):
    with pytest.raises(ZeroDivisionError):
        field.one / field.zero
    with pytest.raises(TypeError):
        field.one + choose_field("wide", 64 * 50).one


def stored(arithmetic, values):
    return arithmetic.convert(Pooled.of(values), np.zeros(len(values), np.int64))


def dense_matrix(arithmetic, lines):
    count, width = len(lines), len(lines[0])
    starts, places = np.arange(count + 1, dtype=np.intp), np.arange(width, dtype=np.intp)
    values = stored(arithmetic, [entry for line in lines for entry in line])
    return arithmetic.matrix(width * starts, np.tile(places, count), values, width)


def work_vector(arithmetic, values):
    vector = arithmetic.vector(len(values))
    vector.load(np.arange(len(values), dtype=np.intp), stored(arithmetic, values))
    return vector


def entries(field, vector, count):
    return [exact(field, vector.get(index)) for index in range(count)]


def combinations(field):
    """Pairs of a sum from `combine` and its exact terms, of which the first two may cancel."""
    noise, arithmetic, bits = random.Random(field.bits), Arithmetic(field), field.bits

    def draw():
        return awkward(noise, bits) * TWO ** noise.choice([0, noise.randint(-70, 70)])

    for width in (1, 3, 4, 5, 8, 11, 60):  # the vector loops take four or eight at a time
        factors = [first := draw(), -first, draw()]
        lines = [[draw() for _ in range(width)] for _ in factors]
        lines[1] = [a * (1 + draw() * TWO ** -noise.randint(0, bits)) for a in lines[0]]
        lines = [[exact(field, number(field, entry)) for entry in line] for line in lines]
        result = arithmetic.vector(width)
        dense_matrix(arithmetic, lines).combine(work_vector(arithmetic, factors), result)
        for total, column in zip(entries(field, result, width), zip(*lines)):
            yield total, list(map(operator.mul, factors, column))


PLAIN, AVX2, AVX512, IFMA = range(4)


@contextmanager
def instructions(field, most):
    limit = instance(Arithmetic(field).scalar_type, "kernels.scalar").limit_instructions
    try:
        if limit(most) != most:
            pytest.skip("this processor lacks those instructions")
        yield
    finally:
        limit(IFMA)


@pytest.mark.parametrize("most", [PLAIN, AVX512, IFMA])
def test_fused_sums_of_products(field, most):
    dropped = TWO ** -round(field.bits * NEGLIGIBLE)
    with instructions(field, most):
        sums = list(combinations(field))
    for total, terms in sums:
        allowed = len(terms) * epsilon(field) * sum(map(abs, terms))
        assert abs(total - sum(terms)) <= allowed + (0 if total else dropped)


def dense_system(field, order):
    """A right-hand side, and the columns of a full matrix."""
    noise = random.Random(field.bits)
    return ([awkward(noise, field.bits) for _ in range(order)] for _ in range(order + 1))


def dense_solution(field, order=LEAST_DENSE_ORDER + 3):
    """The rows of a full system, its right-hand side, and what the dense LU makes of them."""
    (side, *columns), arithmetic = dense_system(field, order), Arithmetic(field)
    matrix, chosen = dense_matrix(arithmetic, columns), np.arange(order, dtype=np.intp)
    lu = arithmetic.module("kernels.lu").LU(arithmetic.precision, matrix, chosen, order, 0)
    solution = arithmetic.vector(2 * order)
    lu.solve(work_vector(arithmetic, side), solution)
    return list(zip(*columns)), side, entries(field, solution, order)


def is_backward_stable(field, rows, side, solution, slack=1):
    allowed = slack * len(side) * epsilon(field) * sum(map(abs, solution))
    return all(
        abs(sum(map(operator.mul, row, solution)) - level) <= allowed
        for row, level in zip(rows, side)
    )


def test_the_dense_lu_is_backward_stable(field):
    assert is_backward_stable(field, *dense_solution(field))


def inverse_solution(field, order):
    """A full system, and what its written-out inverse makes of it."""
    (side, *columns), arithmetic = dense_system(field, order), Arithmetic(field)
    slacks = [[-mpq(row == slack) for row in range(order)] for slack in range(order)]
    matrix, basic = dense_matrix(arithmetic, columns + slacks), np.arange(2 * order) < order
    make = arithmetic.module("kernels.inverse").BasisInverse
    solution = arithmetic.vector(2 * order)
    make(arithmetic.precision, matrix, basic, order).solve(work_vector(arithmetic, side), solution)
    return list(zip(*columns)), side, entries(field, solution, order)


@pytest.mark.parametrize("most", [PLAIN, AVX512, IFMA])
@pytest.mark.parametrize(("limbs", "order"), [(2, 20), (3, 140), (8, 37), (24, 20), (35, 9)])
def test_an_inverse_solves_a_random_system_nearly_as_well(limbs, order, most):
    field = choose_field("wide", 64 * limbs)
    with instructions(field, most):
        assert is_backward_stable(field, *inverse_solution(field, order), slack=100)


def test_double_doubles_have_the_same_bits_without_vector_instructions():
    def results(most, field=DOUBLE_DOUBLE):
        with instructions(field, most):
            scalars = [(exact(field, x * y), exact(field, x / y)) for x, y in pairs(field) if y]
            return scalars, list(combinations(field)), dense_solution(field)

    assert results(AVX2) == results(PLAIN)


def test_the_lanes_have_the_same_bits_without_ifma(field):
    def results(most):
        with instructions(field, most):
            return list(combinations(field)), dense_solution(field), inverse_solution(field, 11)

    assert results(IFMA) == results(AVX512)
