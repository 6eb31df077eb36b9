Unbounded - objective value        -2.5e+10
      0 chairs                 0                       0
      1 tables                 0                       0
      2 stools                 0                    -0.5
      3 idle                   0               1.1904762
      4 debt                   0                       0
