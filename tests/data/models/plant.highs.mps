NAME        plant
OBJSENSE
  MAX
ROWS
 N  gain    
 L  band    
 L  cap     
 E  link    
 G  void    
COLUMNS
    x         gain      3
    x         band      1
    x         cap       2
    y         gain      2
    y         band      1
    y         link      1
    z         gain      -1
    z         link      -1
    w         gain      1
    w         cap       -1
    idle      gain      0
RHS
    RHS_V     gain      -5
    RHS_V     band      5
    RHS_V     cap       7
    RHS_V     link      1.5
    RHS_V     void      -1
RANGES
    RANGE     band      3
BOUNDS
 UP BOUND     y         4
 FR BOUND     z       
 MI BOUND     w       
 UP BOUND     w         -1
ENDATA
