min
 x + y
s.t.
 c: x + y => 1
generals
 x
binaries
 y
semi
sos
end
