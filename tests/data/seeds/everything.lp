\ Problem name: everything
\ exactlp-name row _r0 "a b"
\* constant term = 2 *\
Maximize
 gain: 1/3 x[1,2] + 2 * y - z(a) / 4 + 3
Subject To
 _r0: -2 <= x[1,2] + y + y
   - 1e-3 z(a) <= 1e30
 2 y >= 1 - z(a)
 cap: y - ~r_1 = 0
 6 >= y
Bounds
 -inf <= y <= 4
 z(a) free
 0 <= ~r_1 <= 3
 x[1,2] = 1/2
End
