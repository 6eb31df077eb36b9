NAME          plant
OBJSENSE
    MAX
ROWS
 N  gain
 G  band
 L  cap
 E  link
 N  spare
 G  void
COLUMNS
    x         gain                 3   band                 1
    x         cap                  2   spare                1
    y         gain                 2   band                 1
    y         link                 1
    z         gain                -1   link                -1
    w         gain                 1   cap                 -1
    idle      gain                 0
RHS
    RHS       gain                -5   band                 2
    RHS       cap                  7   link               1.5
    RHS       void                -1
RANGES
    RANGE     band                 3
BOUNDS
 FR BOUND     z
 MI BOUND     w
 UP BOUND     w                   -1
 UP BOUND     y                    4
ENDATA
