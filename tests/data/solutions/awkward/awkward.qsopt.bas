NAME    awkward
 XU a lhigh
 XU lot-1 ghigh
 XL 2nd llow
 XL end glow
 XU x[1,2] eband
 XL e1 cap-1
 UL fixed
 UL top
ENDATA
