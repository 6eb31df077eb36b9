* exactlp-free-rows: each N row after the first is a row of the model
NAME          carried
ROWS
 N  obj
 G  band
 N  spare
COLUMNS
    x         obj                  1
    x         band                 1
    x         spare                1
    y         obj                  2
    y         band                 1
    y         spare               -1
RHS
    RHS       obj                 -5
    RHS       band                 2
RANGES
    RANGE     band                 3
ENDATA
