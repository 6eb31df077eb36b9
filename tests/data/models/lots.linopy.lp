max

obj:

+3.0 lot_1#0
+2.0 2nd#1
+1.0 gen#2
+1.0 end#3


s.t.

st#0:
+1.0 lot_1#0
+1.0 2nd#1
<= 5.0
bounds#1:
+1.0 gen#2
-1.0 end#3
<= 4.0


bounds

+0.0 <=  lot_1#0 <= +4.0
+0.0 <=  2nd#1 <= +4.0
-inf <=  gen#2 <= +inf
-inf <=  end#3 <= -1.0
end
