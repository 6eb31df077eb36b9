* ENCODING=ISO-8859-1
NAME          plant.mps
ROWS
 N  gain    
 G  band    
 L  cap     
 E  link    
 G  void    
COLUMNS
    x         gain                           -3
    x         band                            1
    x         cap                             2
    y         gain                           -2
    y         band                            1
    y         link                            1
    z         gain                            1
    z         link                           -1
    w         gain                           -1
    w         cap                            -1
    idle      gain      0
RHS
    rhs       gain                           -5
    rhs       band                            2
    rhs       cap                             7
    rhs       link                          1.5
    rhs       void                           -1
RANGES
    rng       band                            3
BOUNDS
 UP bnd       y                               4
 FR bnd       z       
 MI bnd       w       
 UP bnd       w                              -1
ENDATA
