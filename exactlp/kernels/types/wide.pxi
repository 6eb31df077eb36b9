# The kernels' scalar type for the field "wide". Its bases are so ill-conditioned that updated edge
# weights would cancel to nothing in doubles, so they are wide too.

include "views.pxi"

cdef extern from "clock.h":
    void tick() except +

cdef extern from "wide_loops.h":
    """
    #define same_precision(first, second) (first.count == second.count)
    #define estimate(value) (value)
    """

include "class_scalar.pxi"

ctypedef Scalar Estimate
ctypedef Scalars Estimates

cdef extern from *:
    Scalars estimates "Scalars" (object) except +
    Scalar estimate(Scalar)
    double to_double "nearest_double" (Scalar)
    bint same_precision(Scalar, Scalar)
    double excess_over(Scalar, Scalar, bint, Scalar)
    void update_edge_weights(
        Scalars, Scalars, Scalars, Indices, Py_ssize_t, Scalar, Scalar, Scalar, Scalar
    ) except +

cdef extern from "wide_block.h":
    void subtract_row_products(
        Scalars, Indices, Scalars, Py_ssize_t, Py_ssize_t, Scalars, Indices, Py_ssize_t, Py_ssize_t
    ) except +
    void eliminate_rows(
        Scalars, Py_ssize_t, Py_ssize_t, Py_ssize_t, Py_ssize_t, Scalars, Indices, Py_ssize_t,
        Scalars, Py_ssize_t,
    ) except +


cdef inline Scalars new_estimates(Py_ssize_t size, object dtype):
    return scalars(np.zeros(size, dtype))
