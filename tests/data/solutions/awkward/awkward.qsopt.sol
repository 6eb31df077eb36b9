status = OPTIMAL
status OPTIMAL
	Value = -97/4
VARS:
a = 3
lot-1 = 5/2
2nd = 3/4
end = -2
x[1,2] = 3/2
e1 = 11/2
fixed = 2
top = 6
REDUCED COST:
fixed = 5
top = -1
idle = 2
PI:
lhigh = -3
ghigh = -1/2
llow = 1/4
glow = 1
eband = -1/2
cap-1 = -1
SLACK:
lhigh = 3
ghigh = 4
eband = 2
loose = 7/2
