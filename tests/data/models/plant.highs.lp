\ File written by HiGHS .lp file handler
max
 obj: +3 x +2 y -1 z +1 w  +5
st
 bandlo: +1 x +1 y >= +2
 bandup: +1 x +1 y <= +5
 cap: +2 x -1 w <= +7
 link: +1 y -1 z = +1.5
 void: >= -1
bounds
 y <= 4
 z free
 -inf <= w <= -1
end
