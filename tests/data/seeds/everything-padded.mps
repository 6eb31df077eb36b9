* exactlp-name variable _v0 "a b"
NAME everything
OBJSENSE
 MAX
OBJNAME
 gain
ROWS
 N spare
 N gain
 E link
 L cap
 G floor
COLUMNS
 M1 'MARKER' 'INTORG'
 _v0 gain 1/3 link 2.5D-2
 M2 'MARKER' 'INTEND'
 y cap 1e-6 floor -1 $ note
 z spare 1
RHS
 RHS gain -2 cap 1e30
 link 4
 OTHER floor 1
RANGES
 RNG link -2 floor inf
BOUNDS
 UP BND y -1
 BV BND _v0
 FX BND z 2
 MI BND y
 FR z
ENDATA

