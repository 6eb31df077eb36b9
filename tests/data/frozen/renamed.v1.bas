* exactlp-name variable _v0 "my x"
* exactlp-name variable _v1 "\u00e9"
* exactlp-name row _r0 "a row"
NAME          exactlp
 XU _v1       _r0
 UL _v0
ENDATA
