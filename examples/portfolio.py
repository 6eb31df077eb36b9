"""Follow the best portfolio under drifting prices, exactly and by pursuit."""

import random

import exactlp

prices = {"bonds": 100.0, "shares": 40.0, "gold": 180.0}
targets = {"bonds": 103, "shares": 44, "gold": 190}

model = exactlp.Model()
units = {name: model.add_variable(name, upper=150) for name in prices}
model.add_constraint(sum(prices[name] * units[name] for name in units) <= 20_000, name="budget")
model.add_constraint(units["bonds"] + 9 * units["shares"] + 20 * units["gold"] <= 1500, name="risk")
model.maximize(sum((targets[name] - prices[name]) * units[name] for name in units))

noise = random.Random(0)
exact, chaser = exactlp.Tracker(model), exactlp.Tracker(model, "pursuit")
for _ in range(8):
    prices = {name: round(price * noise.gauss(1, 0.003), 2) for name, price in prices.items()}
    gains = {name: round(targets[name] - price, 2) for name, price in prices.items()}
    change = {"cost": gains, "coefficients": {"budget": prices}}
    proved, near = exact.update(**change), chaser.update(**change)
    print(f"tick {proved.version}: gain {proved.objective}, pursuit {float(near.objective):.2f}")
print("the pursuit, made exact, agrees:", chaser.exact().objective == proved.objective)
