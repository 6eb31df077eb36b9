# Solution for model awkward
# Objective value = -17.25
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
MPS_Rglhigh 0
MPS_Rgghigh 4
MPS_Rgllow 6
MPS_Rgglow 0
MPS_Rgeband 0
MPS_Rgloose 3.5
