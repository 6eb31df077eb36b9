*<meta creator='lp_solve v5.5'>
*<meta rows=4>
*<meta columns=5>
*<meta equalities=1>
*<meta integers=0>
*<meta origsense='MIN'>
*
NAME          plant   
ROWS
 N  gain    
 G  band    
 L  cap     
 E  link    
 G  void    
COLUMNS
    x         gain      3.0000000000   band      1.0000000000
    x         cap       2.0000000000
    y         gain      2.0000000000   band      1.0000000000
    y         link      1.0000000000
    z         gain      -1.000000000   link      -1.000000000
    w         gain      1.0000000000   cap       -1.000000000
RHS
    RHS       gain      -5.000000000   band      2.0000000000
    RHS       cap       7.0000000000   link      1.5000000000
    RHS       void      -1.000000000
RANGES
    RGS       band      3.0000000000
BOUNDS
 UP BND       y         4.0000000000
 FR BND       z       
 MI BND       w       
 UP BND       w         -1.000000000
ENDATA
