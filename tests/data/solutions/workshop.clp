Optimal - objective value      -3.3571429
      0 chairs        0.28571429           -2.220446e-16
      1 tables         1.2857143          -8.3266727e-17
      2 stools                 3                    -0.5
      3 idle                   0               1.1904762
      4 debt                  -2                       0
