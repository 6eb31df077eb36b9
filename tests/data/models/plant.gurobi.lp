\ Model plant
\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  3 x + 2 y - z + w + 0 idle + 5 Constant
Subject To
 band: x + y - MPS_Rgband = 2
 cap: 2 x - w <= 7
 link: y - z = 1.5
 void: >= -1
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 y <= 4
 z free
 -infinity <= w <= -1
 MPS_Rgband <= 3
 Constant = 1
End
