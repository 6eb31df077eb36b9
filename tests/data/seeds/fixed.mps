NAME          TWO WORDS
ROWS
 N  COST
 L  MY ROW
COLUMNS
    MY X      COST               1.0   MY ROW             2.0
RHS
              MY ROW             3.0
BOUNDS
 UP           MY X               4.0
ENDATA
