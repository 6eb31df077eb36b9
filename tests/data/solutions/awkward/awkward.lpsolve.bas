NAME          awkward Rows 7 Cols 10 Iters 9
 XL a         lhigh   
 XU lot-1     ghigh   
 XU 2nd       llow    
 XL end       glow    
 XU x[1,2]    eband   
 XL e1        cap-1   
 UL top     
ENDATA
