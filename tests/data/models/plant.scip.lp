\ SCIP STATISTICS
\   Problem name     : plant
\   Variables        : 5 (0 binary, 0 integer, 0 implicit integer, 5 continuous)
\   Constraints      : 4
Maximize
 Obj: +3 x +2 y -1 z +1 w +5
Subject to
 band_lhs: +1 x +1 y >= +2
 band_rhs: +1 x +1 y <= +5
 cap: +2 x -1 w <= +7
 link: +1 y -1 z = +1.5
 void: >= -1
Bounds
 0 <= y <= 4
 z free
 -inf <= w <= -1
End
