Model status
Optimal

# Primal solution values
Feasible
Objective -17.25
# Columns 9
c0 3
c1 2.5
c2 0.75
c3 -2
c4 1.5
c5 5.5
c6 2
c7 6
c8 0
# Rows 13
r0lo 5
r0up 5
r1lo 5
r1up 5
r2lo 3
r2up 3
r3lo -2
r3up -2
r4lo 3
r4up 3
r5lo 4.5
r5up 4.5
r6 8

# Dual solution values
Feasible
# Columns 9
c0 0
c1 0
c2 0
c3 0
c4 0
c5 0
c6 5
c7 -1
c8 2
# Rows 13
r0lo 0
r0up -3
r1lo 0
r1up -0.5
r2lo 0.25
r2up 0
r3lo 1
r3up 0
r4lo 0
r4up -0.5
r5lo 0
r5up 0
r6 -1

# Basis
HiGHS_basis_file v2
Valid
# Columns 9
c0 1
c1 1
c2 1
c3 1
c4 1
c5 1
c6 0
c7 2
c8 0
# Rows 13
r0lo 1
r0up 2
r1lo 1
r1up 2
r2lo 0
r2up 1
r3lo 0
r3up 1
r4lo 1
r4up 2
r5lo 1
r5up 1
r6 2
