"""A Field of your own: run the simplex in Python's decimal numbers."""

import decimal
import math
from fractions import Fraction

import exactlp


class DecimalField(exactlp.Field):
    name = "decimal"

    def __init__(self, digits):
        self.context = decimal.Context(prec=digits)
        self.bits = int((digits - 1) * math.log2(10))

    def from_fraction(self, value):
        return self.context.divide(value.numerator, value.denominator)

    def to_fraction(self, number):
        return Fraction(number)

    def arithmetic(self):
        return decimal.localcontext(self.context)


if __name__ == "__main__":
    model = exactlp.Model.from_arrays([2, 1], [[3, 4], [6, 1]], row_upper=[6, 3], maximize=True)
    result = exactlp.solve(model, field=DecimalField(digits=40))
    # The field only finds the basis. The answer is exact and proved all the same.
    print(result.status, result.objective)
