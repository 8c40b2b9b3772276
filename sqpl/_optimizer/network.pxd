cimport cython

from sqpl._formula.aig cimport Aig

@cython.final
cdef class Network:
    cdef readonly Aig aig
    cdef readonly Py_ssize_t width
    cdef long long[::1] words, flipped
    cdef int[::1] differs

    cpdef replace(self, Aig aig)
    @cython.locals(node=int)
    cpdef simulate(self)
    @cython.locals(k=Py_ssize_t, sign=cython.longlong)
    cdef void feed(self, int node, Network source, int literal) except *
    @cython.locals(k=Py_ssize_t, sign=cython.longlong)
    cdef void feed_flipped(self, int node, Network source, int literal) except *
    @cython.locals(lower=int, k=Py_ssize_t)
    cdef void flip(self, int node) except *
    @cython.locals(node=int, first=int, second=int, k=Py_ssize_t)
    cdef void propagate(self, int start) except *
    @cython.locals(
        width=Py_ssize_t, own=Py_ssize_t, first=Py_ssize_t, second=Py_ssize_t, k=Py_ssize_t,
        left=int, right=int, one=cython.longlong, other=cython.longlong,
    )
    cdef inline void _conjoin(
        self, int node, long long[::1] target, long long[::1] firsts, long long[::1] seconds
    ) except *
