NAME          plant   
ROWS
 N  OBJROW
 L  band
 L  cap
 E  link
 G  void
COLUMNS
    x         OBJROW    3.             band      1.          
    x         cap       2.          
    y         OBJROW    2.             band      1.          
    y         link      1.          
    z         OBJROW     -1.           link       -1.        
    w         OBJROW    1.             cap        -1.        
RHS
    RHS       OBJROW     -5.           band      5.          
    RHS       cap       7.             link      1.5         
    RHS       void       -1.        
RANGES
    RANGE     band      3.          
BOUNDS
 UP BOUND     y         4.          
 FR BOUND     z                1e+30
 MI BOUND     w               -1e+30
 UP BOUND     w          -1.        
ENDATA
