* The workshop with a floor that it cannot reach.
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
    RHS       floor                9   link                 1
BOUNDS
 UP BND       stools               3
 FR BND       debt
ENDATA
