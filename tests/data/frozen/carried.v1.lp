\ Problem name: carried
Minimize
 obj: + x + 2 y + 5 ~constant
Subject To
 band: + x + y - ~r_1 = 0
 spare: + x - y - ~r_2 = 0
Bounds
 ~constant = 1
 2 <= ~r_1 <= 5
 ~r_2 free
End
