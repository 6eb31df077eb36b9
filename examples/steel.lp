\ Two products compete for labour and steel.
Maximize
 profit: 2 x + y
Subject To
 labour: 3 x + 4 y <= 6
 steel: 6 x + y <= 3
Bounds
 y <= 3/2
End
