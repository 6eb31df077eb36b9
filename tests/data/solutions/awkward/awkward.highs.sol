Model status
Optimal

# Primal solution values
Feasible
Objective -17.25
# Columns 10
a 3
lot-1 2.5
2nd 0.75
end -2
x[1,2] 1.5
e1 5.5
fixed 2
top 6
idle 0
unused 0
# Rows 7
lhigh 5
ghigh 5
llow 3
glow -2
eband 3
loose 4.5
cap-1 8

# Dual solution values
Feasible
# Columns 10
a 0
lot-1 0
2nd 0
end 0
x[1,2] 0
e1 0
fixed 5
top -1
idle 2
unused 0
# Rows 7
lhigh -3
ghigh -0.5
llow 0.25
glow 1
eband -0.5
loose 0
cap-1 -1

# Basis
HiGHS_basis_file v2
Valid
# Columns 10
a 1
lot-1 1
2nd 1
end 1
x[1,2] 1
e1 1
fixed 0
top 2
idle 0
unused 0
# Rows 7
lhigh 2
ghigh 2
llow 0
glow 0
eband 2
loose 1
cap-1 2
