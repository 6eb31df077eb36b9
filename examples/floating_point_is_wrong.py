"""x + y <= 1 and x + y >= 1.0000000001 contradict each other, by less than a solver's tolerance."""

import highspy

import exactlp

highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
x, y = highs.addVariable(), highs.addVariable()
highs.addConstrs(x + y <= 1, x + y >= 1.0000000001)
highs.minimize(x + 2 * y)
print("HiGHS:", highs.modelStatusToString(highs.getModelStatus()))

answer = exactlp.linprog([1, 2], A_ub=[[1, 1], [-1, -1]], b_ub=[1, -1.0000000001])
print("exactlp:", answer.result.status, "by the Farkas weights", answer.result.farkas)
