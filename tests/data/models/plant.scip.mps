* SCIP STATISTICS
*   Problem name     : plant
*   Variables        : 5 (0 binary, 0 integer, 0 implicit integer, 5 continuous)
*   Constraints      : 4
NAME          plant
OBJSENSE
  MAX
ROWS
 N  Obj 
 L  band 
 L  cap 
 E  link 
 G  void 
COLUMNS
    x         Obj                              3  cap                              2 
    x         band                             1 
    y         Obj                              2  link                             1 
    y         band                             1 
    z         Obj                             -1  link                            -1 
    w         Obj                              1  cap                             -1 
    idle      Obj                              0 
RHS
    RHS       band                             5  cap                              7 
    RHS       link                           1.5  void                            -1 
    RHS       Obj                             -5 
RANGES
    RANGE     band                             3 
BOUNDS
 PL Bound     x                                  
 UP Bound     y                                4 
 FR Bound     z                                  
 MI Bound     w                                  
 UP Bound     w                               -1 
 PL Bound     idle                               
ENDATA