"""Cut rolls of width 100 into ordered pieces, by column generation (Gilmore and Gomory).

The duals are exact, so the loop needs no tolerance: it ends when no pattern is worth over 1 roll.
"""

import exactlp

ROLL = 100
ORDERS = {45: 97, 36: 610, 31: 395, 14: 211}  # pieces by width


def best_pattern(prices):
    """The pieces of greatest worth that fit one roll: a knapsack, by dynamic programming."""
    best = [(0, [])]
    for room in range(1, ROLL + 1):
        choices = [best[room - 1]]
        for width in filter(lambda width: width <= room, ORDERS):
            worth, pieces = best[room - width]
            choices.append((worth + prices[width], [*pieces, width]))
        best.append(max(choices))
    return best[ROLL]


model = exactlp.Model()
demand = {}
for width, count in ORDERS.items():
    rolls = model.add_variable(f"only {width}", cost=1)
    demand[width] = model.add_constraint(ROLL // width * rolls >= count)

with exactlp.Solver(model) as solver:
    while True:
        result = solver.solve()
        worth, pieces = best_pattern({width: result.dual[row] for width, row in demand.items()})
        if worth <= 1:
            break
        column = {row: pieces.count(width) for width, row in demand.items()}
        model.add_variable("+".join(map(str, pieces)), cost=1, column=column)

for pattern, rolls in result.primal.items():
    if rolls:
        print(f"{rolls} rolls cut as {pattern}")
print(f"no plan needs fewer than {result.objective} rolls")
