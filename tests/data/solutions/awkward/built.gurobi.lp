\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  3 my_x + 2 y + 7 Constant
Subject To
 mix: my_x + y + Rgmix = 4
 my_r: my_x + z + Rgmy_r = 40
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 my_x <= 3
 y <= 3
 z <= 3
 Rgmix <= 3
 Rgmy_r <= 39
 Constant = 1
End
