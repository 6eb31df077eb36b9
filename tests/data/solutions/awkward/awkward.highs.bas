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
