c Problem:    
c Rows:       7
c Columns:    16
c Non-zeros:  17
c Status:     OPTIMAL
c Objective:  cost = -24.25 (MINimum)
c
s bas 7 16 f f -24.25
i 1 s 2 -3
i 2 s 1 -0.5
i 3 s 3 0.25
i 4 s -2 1
i 5 s 1 -0.5
i 6 s 1 0
i 7 u 8 -1
j 1 b 3 0
j 2 b 2.5 0
j 3 b 0.75 0
j 4 b -2 0
j 5 b 1.5 0
j 6 b 5.5 0
j 7 s 2 5
j 8 u 6 -1
j 9 l 0 2
j 10 l 0 0
j 11 u 3 -3
j 12 u 4 -0.5
j 13 l 0 0.25
j 14 l 0 1
j 15 u 2 -0.5
j 16 b 3.5 0
e o f
