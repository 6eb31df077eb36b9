Optimal - objective value          -17.25
      0 a                      3                       0
      1 lot-1                2.5                       0
      2 2nd                 0.75                       0
      3 end                   -2                       0
      4 x[1,2]               1.5                       0
      5 e1                   5.5                       0
      6 fixed                  2                       5
      7 top                    6                      -1
      8 idle                   0                       2
      9 unused                 0                       0
