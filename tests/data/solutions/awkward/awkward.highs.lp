\ File written by HiGHS .lp file handler
min
 obj: -3 c0 -2 c1 +1 c2 +1 c3 -1 c4 -1 c5 +2 c6 -1 c7 +1 c8  +7
st
 r0lo: +1 c0 +1 c6 >= +2
 r0up: +1 c0 +1 c6 <= +5
 r1lo: +2 c1 >= +1
 r1up: +2 c1 <= +5
 r2lo: +4 c2 >= +3
 r2up: +4 c2 <= +9
 r3lo: +1 c3 >= -2
 r3up: +1 c3 <= +3
 r4lo: +2 c4 >= +1
 r4up: +2 c4 <= +3
 r5lo: +1 c0 +1 c4 >= +1
 r5up: +1 c0 +1 c4 <= +21
 r6: +1 c1 +1 c5 +1 c8 <= +8
bounds
 c3 free
 c6 = 2
 c7 <= 6
end
