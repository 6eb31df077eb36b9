\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  3 e1 + 2 a+b + free + 5 Constant
Subject To
 a_b: e1 + a+b + Rga_b = 5
 r: free + x/2 <= 4
 min: a+b <= 1e+100
Lazy Constraints 2
 r: - e1 + inf >= -3
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 e1 <= 4
 a+b <= 5
 -infinity <= free <= 6
 x/2 <= 7
 inf <= 8
 Rga_b <= 3
 Constant = 1
End
