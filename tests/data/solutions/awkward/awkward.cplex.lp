\ENCODING=ISO-8859-1
\Problem name: awkward.mps

Minimize
 cost: - 3 a#0 - 2 lotm1#1 + _2nd#2 + _end#3 - x(1,2)#4 - _e1#5 + 2 fixed#6
       - top#7 + idle#8 + 0 unused#9 + 7
Subject To
 lhigh#0:  a#0 + fixed#6 - Rglhigh#0  = 5
 ghigh#1:  2 lotm1#1 - Rgghigh#1  = 1
 llow#2:   4 _2nd#2 - Rgllow#2  = 9
 glow#3:   _end#3 - Rgglow#3  = -2
 _eband#4: 2 x(1,2)#4 - Rg_eband#4  = 1
 loose#5:  a#0 + x(1,2)#4 - Rgloose#5  = 1
 capm1#6:  lotm1#1 + _e1#5 + idle#8 <= 8
Bounds
      _end#3 Free
      fixed#6 = 2
 0 <= top#7 <= 6
-3 <= Rglhigh#0 <= 0
 0 <= Rgghigh#1 <= 4
-6 <= Rgllow#2 <= 0
 0 <= Rgglow#3 <= 5
 0 <= Rg_eband#4 <= 2
 0 <= Rgloose#5 <= 20
End
