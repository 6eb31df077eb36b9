\* Problem: awkward *\

Minimize
 cost: - 3 a - 2 lot~1 + x_3 + end - x(1,2) - e1 + 2 fixed - top + idle
 + 0 unused
\* constant term = -7 *\

Subject To
 lhigh: + a + fixed - ~r_1 = 2
 ghigh: + 2 lot~1 - ~r_2 = 1
 llow: + 4 x_3 - ~r_3 = 3
 glow: + end - ~r_4 = -2
 eband: + 2 x(1,2) - ~r_5 = 1
 loose: + a + x(1,2) - ~r_6 = 1
 cap~1: + lot~1 + e1 + idle <= 8

Bounds
 0 <= ~r_1 <= 3
 0 <= ~r_2 <= 4
 0 <= ~r_3 <= 6
 0 <= ~r_4 <= 5
 0 <= ~r_5 <= 2
 0 <= ~r_6 <= 20
 end free
 fixed = 2
 0 <= top <= 6

End
