cimport cython

ctypedef fused number:
    double
    object


@cython.locals(
    count=Py_ssize_t, passed=Py_ssize_t, turn=Py_ssize_t, line=Py_ssize_t, owner=Py_ssize_t,
    place=Py_ssize_t, target=Py_ssize_t, exact=bint, floor=number, value=number,
)
cpdef sweep(
    number[::1] values, Py_ssize_t[::1] indices, Py_ssize_t[::1] starts, Py_ssize_t[::1] ends,
    Py_ssize_t[::1] owners, number[::1] work, unsigned char[::1] present, number[::1] diagonal,
    bint forwards, number negligible, poll,
)


@cython.locals(
    line=Py_ssize_t, owner=Py_ssize_t, place=Py_ssize_t, source=Py_ssize_t, started=bint,
    total=number, term=number,
)
cpdef collect(
    number[::1] values, Py_ssize_t[::1] indices, Py_ssize_t[::1] starts, Py_ssize_t[::1] ends,
    Py_ssize_t[::1] owners, number[::1] work, unsigned char[::1] present, Py_ssize_t first,
)


@cython.locals(turn=Py_ssize_t, line=Py_ssize_t, place=Py_ssize_t, last=Py_ssize_t)
cpdef remove_index(
    number[::1] values, Py_ssize_t[::1] indices, Py_ssize_t[::1] starts, Py_ssize_t[::1] ends,
    Py_ssize_t[::1] lines, Py_ssize_t index,
)


@cython.locals(
    turn=Py_ssize_t, line=Py_ssize_t, start=Py_ssize_t, end=Py_ssize_t, length=Py_ssize_t,
    offset=Py_ssize_t,
)
cpdef insert_index(
    number[::1] values, Py_ssize_t[::1] indices, Py_ssize_t[::1] starts, Py_ssize_t[::1] ends,
    Py_ssize_t[::1] limits, Py_ssize_t[::1] lines, Py_ssize_t index, number[::1] entries,
    Py_ssize_t used,
)
