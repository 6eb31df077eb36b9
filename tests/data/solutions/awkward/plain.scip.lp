\ SCIP STATISTICS
\   Problem name     : awkward
\   Variables        : 10 (0 binary, 0 integer, 0 implicit integer, 10 continuous)
\   Constraints      : 7
Minimize
 Obj: -3 a -2 lot_1 +1 snd +1 fin -1 x12 -1 f1 +2 fixed -1 top +1 idle +7
Subject to
 lhigh_lhs: +1 a +1 fixed >= +2
 lhigh_rhs: +1 a +1 fixed <= +5
 ghigh_lhs: +2 lot_1 >= +1
 ghigh_rhs: +2 lot_1 <= +5
 llow_lhs: +4 snd >= +3
 llow_rhs: +4 snd <= +9
 glow_lhs: +1 fin >= -2
 glow_rhs: +1 fin <= +3
 xband_lhs: +2 x12 >= +1
 xband_rhs: +2 x12 <= +3
 loose_lhs: +1 a +1 x12 >= +1
 loose_rhs: +1 a +1 x12 <= +21
 cap_1: +1 lot_1 +1 f1 +1 idle <= +8
Bounds
 fin free
 2 <= fixed <= 2
 0 <= top <= 6
End
