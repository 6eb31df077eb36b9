NAME 
OBJSENSE MAX
ROWS
 N  OBJ
 E  c0      
LAZYCONS 3
 L  c1      
USERCUTS
 L  c2      
COLUMNS
    lot-1     OBJ       3
    lot-1     c0        1
    lot-1     c2        1
    2nd       OBJ       2
    2nd       c0        1
    gen       OBJ       1
    gen       c1        1
    end       OBJ       1
    end       c1        -1
    Rgst      c0        1
RHS
    RHS1      OBJ       -5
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
