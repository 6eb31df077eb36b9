\ SCIP STATISTICS
\   Problem name     : t
\   Variables        : 5 (0 binary, 0 integer, 0 implicit integer, 5 continuous)
\   Constraints      : 4
Minimize
 Obj: -3 lot-1 -2 2nd -1 gen
Subject to
 st_lhs: +1 lot-1 +1 2nd >= +2
 st_rhs: +1 lot-1 +1 2nd <= +5
 1-a: +1 gen +1 a[1,2] <= +4
 bounds: -1 lot-1 +1 end >= -3
Bounds
 0 <= lot-1 <= 4
 0 <= 2nd <= 5
 gen free
 1 <= end
End
