# Objective value = 18
C0(2) 3
C1(1) 1
C2(1) 3
C3(1) 0
C4(1) 34
