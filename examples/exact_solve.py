"""Build a model, solve it exactly, and check the proof."""

import exactlp

model = exactlp.Model()
x = model.add_variable("x")
y = model.add_variable("y", upper="3/2")
model.add_constraint(3 * x + 4 * y <= 6, name="labour")
model.add_constraint(6 * x + y <= 3, name="steel")
model.maximize(2 * x + y)

result = exactlp.solve(model)
print(result.status, result.objective, "at", result.primal)
print("an hour of labour is worth", result.dual["labour"])
print("the proof holds:", bool(exactlp.check(model, result.certificate)))
