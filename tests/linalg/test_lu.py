import random
from fractions import Fraction

import numpy as np
import pytest

from exactlp.linalg.lu import Factorization
from exactlp.linalg.markowitz import Pivoting
from tests.support import gauss

SIZE = 8


@pytest.mark.parametrize(
    ("kind", "pivoting", "tolerance"),
    [(Fraction, None, 0), (float, Pivoting(0.1, 1e-11, 1e-14), 1e-6)],
    ids=["objects", "doubles"],
)
def test_updates_agree_with_gaussian_elimination(kind, pivoting, tolerance):
    """300 updates outgrow the first room of each line, of the pool and of the list of lines."""
    noise = random.Random(1)

    def column():
        return {row: noise.randint(1, 9) for row in noise.sample(range(SIZE), 3)}

    def packed(entries):
        return np.array(list(entries)), np.array([kind(value) for value in entries.values()])

    columns = [{row: 1} for row in range(SIZE)]
    units = [{row: kind(1)} for row in range(SIZE)]
    factors = Factorization(units, SIZE, kind(1), np.dtype(kind), pivoting, lambda: None)
    for _ in range(300):
        entering, side = column(), column()
        vector = factors.spike(packed(entering))
        spike = vector.packed()
        slots, pivots = factors.finish(vector).packed()
        best = abs(pivots).argmax()
        assert abs(factors.replace(slots[best], spike) - pivots[best]) <= tolerance
        columns[slots[best]] = entering
        dense = [[Fraction(entries.get(row, 0)) for row in range(SIZE)] for entries in columns]
        sides = [side.get(row, 0) for row in range(SIZE)]
        for solve, rows in ((factors.solve, zip(*dense)), (factors.solve_transposed, dense)):
            found = dict(zip(*solve(packed(side))))
            for row, expected in enumerate(gauss(rows, sides)):
                assert abs(found.get(row, 0) - expected) <= tolerance
