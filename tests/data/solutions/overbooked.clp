Infeasible - objective value            -4.5
      0 chairs                 0                       4
      1 tables                 3                       0
      2 stools                 3                    -0.5
      3 idle                   0                       1
      4 debt                  -2                       0
