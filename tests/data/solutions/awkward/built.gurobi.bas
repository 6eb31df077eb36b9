NAME  5 Variables 2 Constraints
 XL C1(1)     c0      
 XL C4(1)     c1      
 UL C0(2)   
 UL C2(1)   
ENDATA
