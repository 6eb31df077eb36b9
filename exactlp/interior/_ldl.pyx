"""Symmetric quasidefinite systems that differ only in their diagonals, solved without the lock."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

import numpy as np

cdef enum:
    WORK_BETWEEN_POLLS = 20000000

cdef extern from "supernodes.h" nogil:
    cdef struct Graph:
        int size
        const int *starts
        const int *neighbours
        const double *values

    cdef cppclass MinimumDegree:
        vector[int] order
        double products
        MinimumDegree(const Graph &) except +
        bint advance(int64_t) except +

    cdef cppclass Supernodes:
        int64_t entries
        double products
        Supernodes(const Graph &, const vector[int] &) except +
        void start(const double *) except +
        bint advance(int64_t)
        void solve(const double *, double *)


cdef class LDL:
    """For a matrix that is given by rows, in order and without its diagonal. It has an entry."""

    cdef object arrays, poll
    cdef Graph graph
    cdef Supernodes *factors

    def __init__(
        self, const int[::1] starts, const int[::1] columns, const double[::1] values, poll
    ):
        self.arrays, self.poll = (starts, columns, values), poll
        self.graph.size = len(starts) - 1
        self.graph.starts, self.graph.neighbours = &starts[0], &columns[0]
        self.graph.values = &values[0]

    def __dealloc__(self):
        del self.factors

    def analyse(self, double most_products, double most_bytes):
        """Choose the order of the pivots, and tell whether the factors keep within the limits."""
        cdef MinimumDegree *ordering = new MinimumDegree(self.graph)
        cdef bint done = False
        try:
            while not done:
                self.poll()
                with nogil:
                    done = ordering.advance(WORK_BETWEEN_POLLS // 10)
                if ordering.products > most_products:
                    return False
            with nogil:
                self.factors = new Supernodes(self.graph, ordering.order)
        finally:
            del ordering
        return self.factors.products <= most_products and 8 * self.factors.entries <= most_bytes

    def factor(self, const double[::1] diagonal):
        cdef bint done = False
        self.factors.start(&diagonal[0])
        while not done:
            self.poll()
            with nogil:
                done = self.factors.advance(WORK_BETWEEN_POLLS)

    def solve(self, const double[::1] side):
        solution = np.empty(self.graph.size)
        cdef double[::1] view = solution
        with nogil:
            self.factors.solve(&side[0], &view[0])
        return solution

    def times(self, const double[::1] vector):
        """The product with the matrix, without its diagonal."""
        product = np.empty(self.graph.size)
        cdef double[::1] view = product
        cdef double total
        cdef int row, k
        with nogil:
            for row in range(self.graph.size):
                total = 0
                for k in range(self.graph.starts[row], self.graph.starts[row + 1]):
                    total += self.graph.values[k] * vector[self.graph.neighbours[k]]
                view[row] = total
        return product
