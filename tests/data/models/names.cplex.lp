\ENCODING=ISO-8859-1
\Problem name: odd.mps

Minimize
 obj: - 3 lotm1#0 - 2 _2nd#1 - gen#2
Subject To
 st#0:     lotm1#0 + _2nd#1 - Rgst#0  = 2
 _1ma#1:   gen#2 + a(1,2)#3 <= 4
 bounds#2: - lotm1#0 + _end#4 >= -3
 r.1#3:    _2nd#1 <= 1e+30
Bounds
 0 <= lotm1#0 <= 4
 0 <= _2nd#1 <= 5
      gen#2 Free
      _end#4 >= 1
 0 <= Rgst#0 <= 3
End
