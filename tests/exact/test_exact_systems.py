import random

import gmpy2
import numpy as np
import pytest
from gmpy2 import mpq, mpz

from exactlp.data.matrix import Matrix
from exactlp.data.vector import Vector
from exactlp.exact.basis_system import BasisSystem
from exactlp.exact.rational import RationalSystem
from tests.support import needs_kernels

PRIME = 2**60 - 93
ENTRIES = {
    "signs": lambda noise: mpq(noise.choice([1, -1])),
    "decimals": lambda noise: mpq(noise.randint(-(10**17), 10**17), 10 ** noise.randint(0, 25)),
    "huge": lambda noise: mpq(noise.randint(-(10**200), 10**200)),
    "fractions": lambda noise: mpq(noise.randint(1, 10**30), noise.randint(1, 10**30)),
}


def modular(matrix):
    from exactlp.exact.lifting import ModularSystem

    return ModularSystem(matrix)


def random_rows(noise, entry, height, width, density):
    return [
        {column: entry(noise) for column in range(width) if noise.random() < density}
        for _ in range(height)
    ]


@pytest.mark.parametrize("solver", [pytest.param(modular, marks=needs_kernels), RationalSystem])
@pytest.mark.parametrize("kind", ENTRIES)
def test_systems_of_any_shape_and_rank_are_solved(solver, kind):
    for seed in range(25):
        noise, entry = random.Random(seed), ENTRIES[kind]
        height, width = noise.randint(1, 12), noise.randint(1, 12)
        rows = random_rows(noise, entry, height, width, noise.choice([0.2, 0.5, 1]))
        rows[-1] = dict(rows[0])
        matrix = Matrix.from_rows(rows, width)
        system = solver(matrix)
        assert len(system.pivot_rows) == len(RationalSystem(matrix).pivot_rows)
        part = matrix.part(system.pivot_rows, system.pivot_columns)
        side = Vector.from_rationals(
            [entry(noise) * noise.randint(0, 1) for _ in system.pivot_rows]
        )
        assert part.times(system.solve(side, False)).rationals() == side.rationals()
        assert part.transposed_times(system.solve(side, True)).rationals() == side.rationals()


@needs_kernels
def test_an_unlucky_prime_stays_on_the_fast_path(monkeypatch):
    def entry(noise):
        return mpq(PRIME) ** noise.randint(-1, 2) * noise.randint(1, 3)

    monkeypatch.setattr("exactlp.exact.basis_system._FEW_ENTRIES", 0)
    for seed in range(60):
        noise = random.Random(seed)
        size = noise.randint(2, 5)
        matrix = Matrix.from_rows(random_rows(noise, entry, size, size, 1), size)
        rank = len(RationalSystem(matrix).pivot_rows)
        with monkeypatch.context() as patch:
            patch.delattr(RationalSystem, "solve")
            system = BasisSystem(matrix, np.arange(2 * size) < size)
            resting = [mpq(0) if basic else entry(noise) for basic in system.basic]
            point = system.point(Vector.from_rationals(resting))
        levels = point.rationals() + matrix.times(point).rationals()
        assert system.basic[:size].sum() == rank
        assert [0 if basic else level for basic, level in zip(system.basic, levels)] == resting


@needs_kernels
@pytest.mark.parametrize("bits", [20, 70, 110, 150, 400, 3000])
def test_a_solution_owes_nothing_to_the_denominator_of_an_earlier_one(bits):
    """Two blocks, so that the later denominator lacks a factor, has one too many, or is new."""
    noise = random.Random(bits)
    rows = [{j: mpq(noise.getrandbits(50)) for j in range(12)} for _ in range(12)]
    matrix = Matrix.from_rows([*rows, {12: mpq(noise.getrandbits(bits) | 1)}], 13)
    system = modular(matrix)
    part = matrix.part(system.pivot_rows, system.pivot_columns)
    for first, second in [(1, 0), (1, 1), (1, 0), (0, 1), (2**200, 1), (1, 2**300)]:
        side = [mpq(second if row == 12 else first) for row in system.pivot_rows.tolist()]
        for transposed, product in ((False, part.times), (True, part.transposed_times)):
            solution = system.solve(Vector.from_rationals(side), transposed)
            assert product(solution).rationals() == side
            assert gmpy2.gcd(solution.denominator, *solution.numerators) == 1


@needs_kernels
def test_a_dense_system_with_a_long_solution():
    noise = random.Random(0)
    matrix = Matrix.from_rows(random_rows(noise, ENTRIES["decimals"], 90, 90, 1), 90)
    system, side = modular(matrix), Vector.from_rationals([mpq(1)] * 90)
    solution = system.solve(side, False)
    assert solution.denominator.bit_length() > 8000
    assert (
        matrix.part(system.pivot_rows, system.pivot_columns).times(solution).rationals() == [1] * 90
    )


@needs_kernels
@pytest.mark.parametrize("bits", [58, 200])
def test_a_long_band_is_spelt_from_a_few_seeds(bits, monkeypatch):
    from exactlp.exact import lifting

    noise, size, spell, seeds = random.Random(bits), 200, lifting.spell_solution, []
    rows = [
        {j: mpq(noise.getrandbits(bits)) for j in (i - 1, i, i + 1) if 0 <= j < size}
        for i in range(size)
    ]

    def counted(plan, *arguments):
        seeds.append(len(plan.seeds))
        return spell(plan, *arguments)

    monkeypatch.setattr(lifting, "spell_solution", counted)
    matrix, side = Matrix.from_rows(rows, size), Vector.from_rationals([mpq(1)] * size)
    system = modular(matrix)
    part = matrix.part(system.pivot_rows, system.pivot_columns)
    assert part.times(system.solve(side, False)).rationals() == [1] * size
    assert part.transposed_times(system.solve(side, True)).rationals() == [1] * size
    assert seeds == [1, 1]


@needs_kernels
@pytest.mark.parametrize(
    ("top", "bottom"), [(1, 1), (60, 3), (3, 900), (5000, 5000), (40000, 9000)]
)
def test_reconstruction_needs_no_balance(top, bottom):
    from exactlp.exact.reconstruction import reconstruct

    noise = random.Random(top)
    for _ in range(10):
        value = mpq(noise.getrandbits(top) * noise.choice([1, -1]), noise.getrandbits(bottom) + 1)
        modulus = mpz(PRIME) ** ((top + bottom + 44) // 60 + 1)
        residue = value.numerator * gmpy2.invert(value.denominator, modulus)
        assert reconstruct(residue, modulus) == (abs(value.numerator), value.denominator)
        assert reconstruct(mpz(noise.getrandbits(modulus.bit_length())), modulus) is None


def test_short_entries_with_a_vast_common_denominator_stay_short():
    size = 4000
    matrix = Matrix.from_rows([{row: mpq(10**17 + row)} for row in range(size)], size)
    system = BasisSystem(matrix, np.arange(2 * size) < size)
    point = system.point(Vector.from_rationals([mpq(0)] * size + [mpq(1)] * size))
    assert point.denominator == 1
    assert point.rationals() == [mpq(1, 10**17 + row) for row in range(size)]


def test_a_singular_basis_is_repaired_with_rows():
    matrix = Matrix.from_rows([{0: mpq(1), 1: mpq(2)}, {0: mpq(2), 1: mpq(4)}], 2)
    basic = BasisSystem(matrix, np.array([True, True, False, False])).basic
    assert (basic[:2].sum(), basic[2:].sum()) == (1, 1)


@needs_kernels
@pytest.mark.parametrize(("height", "width", "rank"), [(90, 90, 90), (40, 70, 25), (80, 30, 20)])
def test_a_dense_matrix_shows_its_rank(height, width, rank):
    noise = np.random.default_rng(rank)
    product = noise.integers(-2, 3, (height, rank)) @ noise.integers(-2, 3, (rank, width))
    rows = [{j: mpq(entry) for j, entry in enumerate(row) if entry} for row in product.tolist()]
    matrix = Matrix.from_rows(rows, width)
    system = modular(matrix)
    part = matrix.part(system.pivot_rows, system.pivot_columns)
    side = Vector.from_rationals([mpq(k, 3) for k in range(rank)])
    assert len(system.pivot_rows) == rank
    assert part.times(system.solve(side, False)).rationals() == side.rationals()
    assert part.transposed_times(system.solve(side, True)).rationals() == side.rationals()


@needs_kernels
@pytest.mark.parametrize("bottom", [1, 7**3000], ids=["integers", "fractions"])
def test_a_solution_far_longer_than_the_data(bottom):
    """x₀ = 1/bottom and xₖ = −3¹⁰⁰xₖ₋₁, lifted in many pieces."""
    size, factor = 200, 3**100
    rows = [{0: mpq(bottom)}] + [{k - 1: mpq(factor), k: mpq(1)} for k in range(1, size)]
    system = BasisSystem(Matrix.from_rows(rows, size), np.arange(2 * size) < size)
    point = system.point(Vector.from_entries({size: mpq(1)}, 2 * size))
    assert point.rationals() == [mpq((-factor) ** k, bottom) for k in range(size)]


@needs_kernels
def test_digits_join_to_the_integers_that_they_came_from():
    from exactlp.exact.digits import digits_of, join_digits

    noise = random.Random(0)
    values = [0, PRIME, -PRIME, 2**64, 1 - 2**64, PRIME**175 - 1, -(PRIME**399)]
    values += [noise.getrandbits(noise.randint(1, 23_000)) * (-1) ** k for k in range(20)]
    table = np.zeros((400, len(values)), dtype=np.int64)
    for column, value in enumerate(values):
        digits = digits_of(value, PRIME)
        table[: len(digits), column] = digits
    assert join_digits(table, PRIME).tolist() == values


@needs_kernels
@pytest.mark.parametrize("transposed", [False, True])
def test_most_of_a_long_sparse_solution_comes_by_substitution(transposed, monkeypatch):
    from exactlp.exact import substitution

    noise, size, joined, join = random.Random(0), 300, [], substitution.join_digits
    rows = [
        {(k + step) % size: ENTRIES["decimals"](noise) for step in (0, 1, noise.randint(2, 9))}
        for k in range(size)
    ]
    matrix = Matrix.from_rows(rows, size)
    system, side = (
        modular(matrix),
        Vector.from_rationals([mpq(k % 3) for k in range(size)]),
    )
    monkeypatch.setattr(
        substitution,
        "join_digits",
        lambda table, p: joined.append(table.shape[1]) or join(table, p),
    )
    solution, part = (
        system.solve(side, transposed),
        matrix.part(system.pivot_rows, system.pivot_columns),
    )
    product = part.transposed_times(solution) if transposed else part.times(solution)
    assert product.rationals() == side.rationals()
    assert 0 < sum(joined) < size / 3
