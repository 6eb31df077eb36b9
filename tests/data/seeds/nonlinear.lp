min
 x + [ x ^ 2 ] / 2
st
 b = 1 -> x >= 1
end
