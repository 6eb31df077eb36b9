\ SCIP STATISTICS
\   Problem name     : t
\   Variables        : 5 (0 binary, 0 integer, 0 implicit integer, 5 continuous)
\   Constraints      : 4
Minimize
 Obj: -3 e1 -2 a+b -1 free
Subject to
 a_b_lhs: +1 e1 +1 a+b >= +2
 a_b_rhs: +1 e1 +1 a+b <= +5
 r: +1 free +1 x/2 <= +4
 r2: -1 e1 +1 inf >= -3
Bounds
 0 <= e1 <= 4
 0 <= a+b <= 5
 free free
 1 <= inf
End
