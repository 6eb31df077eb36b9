\ENCODING=ISO-8859-1
\Problem name: plain.mps

Minimize
 cost: - 3 a - 2 lot_1 + snd + fin - x12 - f1 + 2 fixed - top + idle + 0 unused
       + 7
Subject To
 lhigh: a + fixed - Rglhigh  = 5
 ghigh: 2 lot_1 - Rgghigh  = 1
 llow:  4 snd - Rgllow  = 9
 glow:  fin - Rgglow  = -2
 xband: 2 x12 - Rgxband  = 1
 loose: a + x12 - Rgloose  = 1
 cap_1: lot_1 + f1 + idle <= 8
Bounds
      fin Free
      fixed = 2
 0 <= top <= 6
-3 <= Rglhigh <= 0
 0 <= Rgghigh <= 4
-6 <= Rgllow <= 0
 0 <= Rgglow <= 5
 0 <= Rgxband <= 2
 0 <= Rgloose <= 20
End
