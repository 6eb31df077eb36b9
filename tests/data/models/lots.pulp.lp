\* plant *\
Maximize
OBJ: 2 2nd + end + gen + 3 lot_1
Subject To
bounds: - end + gen <= 4
st: 2nd + lot_1 <= 5
Bounds
 2nd <= 4
 -inf <= end <= -1
 gen free
 lot_1 <= 4
End
