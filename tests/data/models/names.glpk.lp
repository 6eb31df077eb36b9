\* Problem: t *\

Minimize
 obj: - 3 lot~1 - 2 x_2 - gen

Subject To
 st: + lot~1 + x_2 - ~r_1 = 2
 r_2: + gen + a(1,2) <= 4
 bounds: - lot~1 + end >= -3
 r_4: + x_2 <= 1e+30

Bounds
 0 <= ~r_1 <= 3
 0 <= lot~1 <= 4
 0 <= x_2 <= 5
 gen free
 end >= 1

End
