\Written from user model (presolvestate=0x480061)
\Names escaped using: @

\Problem name: t FREE                                                           
\FICO Xpress v9.9.1, Community, written 9:10:43, Dec 21, 2026

Minimize
obj: - 3 lot@2D1 - 2 @_2nd - @_gen

Subject To
@_st: lot@2D1 + @_2nd <= 5 
          lot@2D1 + @_2nd >= 2 
@_1@2Da: @_gen + a@5B1,2@5D <= 4 
@_bounds: - lot@2D1 + @_end >= -3 

Bounds
lot@2D1 <= 4 
@_2nd <= 5 
@_gen free
@_end >= 1 

End
