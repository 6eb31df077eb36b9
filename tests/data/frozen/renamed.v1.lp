\ Problem name: _m0
\ Note: some numbers have no exact decimal and are written as p/q, which many readers misread.
\ exactlp-name model _m0 "two words"
\ exactlp-name variable _v0 "my x"
\ exactlp-name variable _v1 "\u00e9"
\ exactlp-name row _r0 "a row"
Maximize
 obj: + 2 _v0 + _v1 + 1
Subject To
 _r0: -1 <= + _v0 + _v1 <= 0.1
Bounds
 0 <= _v0 <= 1/3
 _v1 free
End
