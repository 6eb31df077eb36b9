NAME plant
OBJSENSE MAX
ROWS
 N  OBJ
 E  band    
 L  cap     
 E  link    
 G  void    
COLUMNS
    x         OBJ       3
    x         band      1
    x         cap       2
    y         OBJ       2
    y         band      1
    y         link      1
    z         OBJ       -1
    z         link      -1
    w         OBJ       1
    w         cap       -1
    idle      OBJ       0
    MPS_Rgband  band      -1
RHS
    RHS1      OBJ       -5
    RHS1      band      2
    RHS1      cap       7
    RHS1      link      1.5
    RHS1      void      -1
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 UP BND1      y         4
 FR BND1      z       
 MI BND1      w       
 UP BND1      w         -1
 UP BND1      MPS_Rgband  3
ENDATA
