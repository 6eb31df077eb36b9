\Written from user model (presolvestate=0x5c00e1)
\Names escaped using: @

\Problem name: awkward                                                          
\FICO Xpress v9.9.1, Community, written 9:09:07, Dec 21, 2026

Minimize
cost: 7 - 3 a - 2 lot@2D1 + @_2nd + @_end - x@5B1,2@5D - e1 + 2 fixed - top + idle
 + 0 unused

Subject To
lhigh: a + fixed <= 5 
          a + fixed >= 2 
ghigh: 2 lot@2D1 <= 5 
          2 lot@2D1 >= 1 
llow: 4 @_2nd <= 9 
          4 @_2nd >= 3 
glow: @_end <= 3 
          @_end >= -2 
eband: 2 x@5B1,2@5D <= 3 
          2 x@5B1,2@5D >= 1 
loose: a + x@5B1,2@5D <= 21 
          a + x@5B1,2@5D >= 1 
cap@2D1: lot@2D1 + e1 + idle <= 8 

Bounds
@_end free
fixed = 2 
top <= 6 

End
