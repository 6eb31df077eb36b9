"""Delsarte's bound: no binary code of length 24 and distance 8 beats the Golay code."""

from math import comb

import exactlp

LENGTH, DISTANCE = 24, 8


def krawtchouk(degree, weight):
    return sum(
        (-1) ** j * comb(weight, j) * comb(LENGTH - weight, degree - j) for j in range(degree + 1)
    )


model = exactlp.Model()
counts = {weight: model.add_variable(f"A{weight}") for weight in range(DISTANCE, LENGTH + 1)}
for degree in range(1, LENGTH + 1):
    transform = sum(krawtchouk(degree, weight) * count for weight, count in counts.items())
    model.add_constraint(transform >= -comb(LENGTH, degree))
model.maximize(1 + sum(counts.values()))

result = exactlp.solve(model)
print("at most", result.objective, "codewords")
print({name: int(count) for name, count in result.primal.items() if count})
