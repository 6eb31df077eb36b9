*SENSE:Maximize
NAME          plant
ROWS
 N  OBJ
 L  st
 L  bounds
COLUMNS
    2nd       st         1.000000000000e+00
    2nd       OBJ        2.000000000000e+00
    end       bounds    -1.000000000000e+00
    end       OBJ        1.000000000000e+00
    gen       bounds     1.000000000000e+00
    gen       OBJ        1.000000000000e+00
    lot_1     st         1.000000000000e+00
    lot_1     OBJ        3.000000000000e+00
RHS
    RHS       st         5.000000000000e+00
    RHS       bounds     4.000000000000e+00
BOUNDS
 UP BND       2nd        4.000000000000e+00
 MI BND       end     
 UP BND       end       -1.000000000000e+00
 FR BND       gen     
 UP BND       lot_1      4.000000000000e+00
ENDATA
