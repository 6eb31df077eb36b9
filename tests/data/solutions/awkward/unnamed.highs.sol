Model status
Optimal

# Primal solution values
Feasible
Objective 11
# Columns 3
c0 3
c1 1
c2 0
# Rows 1
r0 4

# Dual solution values
Feasible
# Columns 3
c0 1
c1 0
c2 0
# Rows 1
r0 2

# Basis
HiGHS_basis_file v2
Valid
# Columns 3
c0 2
c1 1
c2 0
# Rows 1
r0 2
