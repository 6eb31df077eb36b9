\* Problem: plant *\

Maximize
 obj: + 3 lot~1 + 2 x_2 + gen + end

Subject To
 r_1: + lot~1 + x_2 - ~r_1 = 2
 r_1: + gen - end <= 4

Bounds
 0 <= ~r_1 <= 3
 0 <= lot~1 <= 4
 0 <= x_2 <= 4
 gen free
 -Inf <= end <= -1

End
