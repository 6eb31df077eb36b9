cimport cython


@cython.locals(
    pending=list, waiting=bytearray, result=dict, targets=dict,
    rank=Py_ssize_t, later=Py_ssize_t, target=Py_ssize_t,
)
cpdef dict sweep(
    dict side, list edges, list diagonal, list order, list ranks, bint forwards, negligible, poll
)
