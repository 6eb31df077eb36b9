* Ranges of every spelling, a free row, a constant, and fixed, free and unused variables.
NAME          awkward
ROWS
 N  cost
 N  spare
 L  lhigh
 G  ghigh
 L  llow
 G  glow
 E  eband
 G  loose
 L  cap 1
COLUMNS
    a         cost                -3   lhigh                1
    a         spare                1   loose                1
    lot 1     cost                -2   ghigh                2
    lot 1     spare                1   cap 1                1
    2nd       cost                 1   llow                 4
    end       cost                 1   glow                 1
    x[1,2]    cost                -1   eband                2
    x[1,2]    loose                1
    e1        cost                -1   cap 1                1
    fixed     cost                 2   lhigh                1
    top       cost                -1
    idle      cost                 1   cap 1                1
    unused    cost                 0
RHS
    RHS       cost                -7   lhigh                5
    RHS       ghigh                1   llow                 9
    RHS       glow                -2   eband                1
    RHS       loose                1   cap 1                8
RANGES
    RNG       lhigh                3   ghigh                4
    RNG       llow                 6   glow                 5
    RNG       eband                2   loose               20
BOUNDS
 FR BND       end
 FX BND       fixed                2
 UP BND       top                  6
ENDATA
