"""Small random LPs, and all their vertices by brute force."""

import itertools
from functools import cache

import exactlp
from tests.support import gauss, random_arrays

BOX = 10**6  # stands in for an infinite bound, so that an edge without end has a vertex too


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


@cache
def optimal_cases():
    samples = [random_arrays(seed, 3, 4) for seed in range(300)]
    solved = [(arrays, exactlp.solve(exactlp.Model.from_arrays(**arrays))) for arrays in samples]
    return [(arrays, result) for arrays, result in solved if result.status == "optimal"]


def vertices(arrays, box=BOX):
    count = len(arrays["cost"])
    units = [[int(i == j) for j in range(count)] for i in range(count)]
    lower = [-box if low is None else low for low in arrays["lower"]] + arrays["row_lower"]
    upper = [box if high is None else high for high in arrays["upper"]] + arrays["row_upper"]
    lines, found = list(zip(units + arrays["matrix"], lower, upper)), set()
    for chosen in itertools.combinations(lines, count):
        for sides in itertools.product(*({low, high} - {None} for _, low, high in chosen)):
            point = gauss([row for row, _, _ in chosen], sides)
            if point is None:
                break
            if all(
                (low is None or low <= dot(row, point))
                and (high is None or dot(row, point) <= high)
                for row, low, high in lines
            ):
                found.add(tuple(point))
    return found


def optimal_vertices(arrays):
    values = {point: dot(arrays["cost"], point) for point in vertices(arrays)}
    best = (max if arrays["maximize"] else min)(values.values())
    return [point for point, value in values.items() if value == best]
