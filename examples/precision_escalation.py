"""Raise the precision until a Hilbert matrix gives up its optimum."""

from fractions import Fraction

import exactlp

hilbert = [[Fraction(1, i + j + 1) for j in range(24)] for i in range(24)]
sums = [sum(row) for row in hilbert]
result = exactlp.solve(exactlp.Model.from_arrays(sums, hilbert, row_lower=sums), method="escalate")

for stage in result.stats.stages:
    violation = max(stage.primal_violation, stage.dual_violation)
    print(f"{stage.bits:4} bits: violation {float(violation):.0e}, {stage.outcome}")
print("every variable is exactly", *set(result.primal.values()))
