* The workshop with no limit on stools.
NAME          workshop
ROWS
 N  cost
 L  labour
 L  steel
 G  floor
 E  link
COLUMNS
    chairs    cost                -2   labour               3
    chairs    steel                6   floor                1
    tables    cost                -1   labour               4
    tables    steel                1   floor                1
    stools    cost              -0.5   link                 1
    idle      cost                 1   labour               1
    debt      link                 1
RHS
    RHS       labour               6   steel                3
    RHS       floor                1   link                 1
BOUNDS
 PL BND       stools
 FR BND       debt
ENDATA
