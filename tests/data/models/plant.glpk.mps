* Problem:    plant
* Class:      LP
* Rows:       4
* Columns:    5
* Non-zeros:  6
* Format:     Free MPS
*
NAME plant
ROWS
 N R0000000
 E band
 L cap
 E link
 G void
COLUMNS
 x R0000000 3 band 1
 x cap 2
 y R0000000 2 band 1
 y link 1
 z R0000000 -1 link -1
 w R0000000 1 cap -1
 idle band 0 $ empty column
RHS
 RHS1 R0000000 -5 band 2
 RHS1 cap 7 link 1.5
 RHS1 void -1
RANGES
 RNG1 band 3
BOUNDS
 UP BND1 y 4
 FR BND1 z
 MI BND1 w
 UP BND1 w -1
ENDATA
