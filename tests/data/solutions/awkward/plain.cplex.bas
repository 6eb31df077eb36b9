* ENCODING=ISO-8859-1
NAME          plain.mps  Iterations 0  Rows 7  Cols 10
 XU a         lhigh   
 XU lot_1     ghigh   
 XL snd       llow    
 XL fin       glow    
 XU x12       xband   
 XL f1        cap_1   
 UL top
ENDATA
