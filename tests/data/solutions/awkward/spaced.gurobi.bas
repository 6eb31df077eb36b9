NAME awkward 16 Variables 7 Constraints
 XL C0(2)     c0      
 XL C1(2)     c1      
 XL C2(1)     c2      
 XL C3(1)     c3      
 XL C4(2)     c4      
 XL C5(1)     c5      
 XL C15(1)    c6      
 UL C7(0)   
 UL C11(1)  
 UL C12(1)  
ENDATA
