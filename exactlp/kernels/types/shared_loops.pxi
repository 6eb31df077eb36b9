# The loops of scalar.py that all compiled types have in common. The type's own header comes first.

cdef extern from "shared_loops.h":
    void subtract_listed(Scalars, Scalars, Indices, Py_ssize_t, Scalar) except +
    void add_lines(
        Scalars, Py_ssize_t, Py_ssize_t, Indices, Py_ssize_t, Scalars,
        Indices, Indices, Indices, Scalars, Py_ssize_t,
    ) except +
    void clear_row(
        Scalars, Py_ssize_t, Py_ssize_t, Py_ssize_t, Py_ssize_t, Scalar, Py_ssize_t
    ) except +
    void substitute_both(
        Scalars, Scalars, Py_ssize_t, bint, bint, Scalars, Scalar,
        Indices, Indices, Indices, Scalars, Py_ssize_t,
    ) except +
