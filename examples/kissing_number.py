"""At most 196560 unit spheres touch a central one in dimension 24. The Leech lattice has as many.

Let f = 1 + Σ c_k G_k, with c_k ≥ 0 and the Gegenbauer polynomials G_k. If f ≤ 0 on [−1, 1/2],
the kissing number is at most f(1) (Delsarte, Goethals and Seidel).

A grid would prove nothing between its points. Instead, on each piece [a, b] of the interval, put
t = au + bv with u, v ≥ 0 and u + v = 1, and write f as a form in u and v. If none of the form's
coefficients is positive, then f ≤ 0 on the whole piece. These conditions are linear in the c_k.
"""

from fractions import Fraction

from numpy import array, convolve

import exactlp

DIMENSION, DEGREE = 24, 10
PIECES = [(Fraction(i, 4), Fraction(i + 1, 4)) for i in range(-4, 2)]


def gegenbauer_forms(a, b):
    """The coefficients of G_0, ..., G_DEGREE as forms of degree DEGREE, with G_k(1) = 1."""
    one, t = array([Fraction(1), Fraction(1)]), array([a, b])
    forms = [one, t]
    for k in range(2, DEGREE + 1):
        times_t = convolve(forms[-1], t)
        forms = [convolve(form, one) for form in forms]  # the same polynomials, in degree k
        multiple = (2 * k + DIMENSION - 4) * times_t - (k - 1) * forms[-2]
        forms.append(multiple / (k + DIMENSION - 3))
    return forms


model = exactlp.Model()
weights = [1, *(model.add_variable(f"c{k}") for k in range(1, DEGREE + 1))]
for a, b in PIECES:
    for coefficients in zip(*gegenbauer_forms(a, b)):
        model.add_constraint(sum(g * c for g, c in zip(coefficients, weights)) <= 0)
model.minimize(sum(weights))

result = exactlp.solve(model)
print(f"the kissing number in dimension {DIMENSION} is at most {result.objective}")
print({name: str(value) for name, value in result.primal.items()})
