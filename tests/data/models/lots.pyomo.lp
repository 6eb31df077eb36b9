\* Source Pyomo model name=plant *\

max 
o:
+5 ONE_VAR_CONSTANT
+3 x(lot_1)
+2 x(2nd)
+1 gen
+1 end

s.t.

r_l_st_:
+1 x(lot_1)
+1 x(2nd)
>= 2

r_u_st_:
+1 x(lot_1)
+1 x(2nd)
<= 5

c_u_bounds_:
+1 gen
-1 end
<= 4

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   0 <= x(lot_1) <= 4
   0 <= x(2nd) <= 4
   -inf <= gen <= +inf
   -inf <= end <= -1
end
