# Solution for model awkward
# Objective value = -17.25
C0(2) 3
C1(2) 2.5
C2(1) 0.75
C3(1) -2
C4(2) 1.5
C5(1) 5.5
C6(1) 2
C7(0) 6
C8(1) 0
C9(0) 0
C10(1) 0
C11(1) 4
C12(1) 6
C13(1) 0
C14(1) 0
C15(1) 3.5
