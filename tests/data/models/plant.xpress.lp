\Written from user model (presolvestate=0x480061)
\Problem name: plant                                                            
\FICO Xpress v9.9.1, Community, written 9:10:43, Dec 21, 2026

Maximize
gain: 5 + 3 x + 2 y - z + w + 0 idle

Subject To
band: x + y <= 5 
          x + y >= 2 
cap: 2 x - w <= 7 
link: y - z = 1.5 
void: >= -1 

Bounds
y <= 4 
z free
-inf <= w <= -1 

End
