c Problem:    awkward
c Rows:       7
c Columns:    10
c Non-zeros:  11
c Status:     OPTIMAL
c Objective:  cost = -31.25 (MINimum)
c
s bas 7 10 f f -31.25
i 1 u 5 -3
i 2 u 5 -0.5
i 3 l 3 0.25
i 4 l -2 1
i 5 u 3 -0.5
i 6 b 4.5 0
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
e o f
