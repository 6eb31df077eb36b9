* Ranges of every spelling, a free row, a constant, and fixed, free and unused variables.
NAME          awkward
ROWS
 N  cost
 N  spare
 L  lhigh
 G  ghigh
 L  llow
 G  glow
 E  xband
 G  loose
 L  cap_1
COLUMNS
    a         cost                -3   lhigh                1
    a         spare                1   loose                1
    lot_1     cost                -2   ghigh                2
    lot_1     spare                1   cap_1                1
    snd       cost                 1   llow                 4
    fin       cost                 1   glow                 1
    x12       cost                -1   xband                2
    x12       loose                1
    f1        cost                -1   cap_1                1
    fixed     cost                 2   lhigh                1
    top       cost                -1
    idle      cost                 1   cap_1                1
    unused    cost                 0
RHS
    RHS       cost                -7   lhigh                5
    RHS       ghigh                1   llow                 9
    RHS       glow                -2   xband                1
    RHS       loose                1   cap_1                8
RANGES
    RNG       lhigh                3   ghigh                4
    RNG       llow                 6   glow                 5
    RNG       xband                2   loose               20
BOUNDS
 FR BND       fin
 FX BND       fixed                2
 UP BND       top                  6
ENDATA
