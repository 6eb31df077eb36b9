\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize multi-objectives
  OBJ0: Priority=0 Weight=1 AbsTol=1e-06 RelTol=0
   3 lot-1 + 2 2nd + gen + end + 5 Constant0
  OBJ1: Priority=0 Weight=1 AbsTol=1e-06 RelTol=0
   lot-1
Subject To
 st: lot-1 + 2nd + Rgst = 5
Lazy Constraints 3
 bounds: gen - end <= 4
User Cuts
 st: lot-1 <= 9
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 lot-1 <= 4
 2nd <= 4
 gen free
 -infinity <= end <= -1
 Rgst <= 3
 Constant0 = 1
End
