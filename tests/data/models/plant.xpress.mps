* FICO Xpress v9.9.1, Community, written 9:10:43, Dec 21, 2026
* Written from user model (presolvestate=0x480061)
NAME          plant
OBJSENSE  MAXIMIZE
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
    RHS       gain      -5
    RHS       band      5
    RHS       cap       7
    RHS       link      1.5
    RHS       void      -1
RANGES
    RANGE     band      3
BOUNDS
 UP BOUND     y         4
 FR BOUND     z       
 UP BOUND     w         -1
 MI BOUND     w       
ENDATA
