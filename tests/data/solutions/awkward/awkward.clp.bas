NAME          awkward       VALUES
 XU a              lhigh     3.          
 XU lot-1          ghigh     2.5         
 XL 2nd            llow     0.75        
 XL end            glow      -2.        
 XU x[1,2]         eband     1.5         
 XU e1             cap-1     5.5         
 UL top      _dummy_     6.          
ENDATA
