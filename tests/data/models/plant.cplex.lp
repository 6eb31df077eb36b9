\ENCODING=ISO-8859-1
\Problem name: plant.mps

Maximize
 gain: 3 x + 2 y - z + w + 0 idle + 5
Subject To
 band: x + y - Rgband  = 2
 cap:  2 x - w <= 7
 link: y - z  = 1.5
 void: >= -1
Bounds
 0 <= y <= 4
      z Free
 -Inf <= w <= -1
 0 <= Rgband <= 3
End
