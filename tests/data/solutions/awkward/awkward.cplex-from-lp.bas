* ENCODING=ISO-8859-1
NAME          awkward_cplex.lp  Iterations 0  Rows 7  Cols 16
 XL a#0         lhigh#0 
 XL lotm1#1     ghigh#1 
 XL _2nd#2      llow#2  
 XL _end#3      glow#3  
 XL x(1,2)#4    _eband#4
 XL _e1#5       loose#5 
 XL Rgloose#5   capm1#6 
 UL top#7
 UL Rglhigh#0
 UL Rgghigh#1
 UL Rg_eband#4
ENDATA
