\* Problem: plant *\

Minimize
 gain: + 3 x + 2 y - z + w + 0 idle
\* constant term = -5 *\

Subject To
 band: + x + y - ~r_1 = 2
 cap: + 2 x - w <= 7
 link: + y - z = 1.5
 void: 0 x >= -1

Bounds
 0 <= ~r_1 <= 3
 0 <= y <= 4
 z free
 -Inf <= w <= -1

End
