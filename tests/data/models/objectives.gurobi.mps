NAME 
OBJSENSE MAX
ROWS
 N  OBJ0       0  1  1e-06  0
 N  OBJ1       0  1  1e-06  0
 E  c0      
LAZYCONS 3
 L  c1      
USERCUTS
 L  c2      
COLUMNS
    lot-1     OBJ0      3
    lot-1     OBJ1      1
    lot-1     c0        1
    lot-1     c2        1
    2nd       OBJ0      2
    2nd       c0        1
    gen       OBJ0      1
    gen       c1        1
    end       OBJ0      1
    end       c1        -1
    Rgst      c0        1
RHS
    RHS1      OBJ0      -5
    RHS1      c0        5
    RHS1      c1        4
    RHS1      c2        9
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 UP BND1      lot-1     4
 UP BND1      2nd       4
 FR BND1      gen     
 MI BND1      end     
 UP BND1      end       -1
 UP BND1      Rgst      3
ENDATA
