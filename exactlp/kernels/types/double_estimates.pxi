# Edge weights in doubles, which suffice where the numbers have no more than twice their precision.

ctypedef double Estimate
ctypedef Doubles Estimates

cdef extern from *:
    Doubles estimates "View<double>" (object) except +
