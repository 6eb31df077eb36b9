"""Let HiGHS solve a model in floating point, and find out how right it is."""

import highspy

import exactlp

highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
x, y = highs.addVariable(), highs.addVariable(ub=1.5)
highs.addConstrs(3 * x + 4 * y <= 6, 6 * x + y <= 3)
highs.maximize(2 * x + y)

model = exactlp.Model.from_arrays(
    [2, 1], [[3, 4], [6, 1]], row_upper=[6, 3], upper=[None, 1.5], maximize=True
)
print(exactlp.certify(model, highs))
