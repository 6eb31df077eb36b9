NAME awkward 16 Variables 7 Constraints
 XL a         lhigh   
 XL lot-1     ghigh   
 XL 2nd       llow    
 XL end       glow    
 XL x[1,2]    eband   
 XL e1        loose   
 XL MPS_Rgloose  cap-1   
 UL top     
 UL MPS_Rgghigh
 UL MPS_Rgllow
ENDATA
