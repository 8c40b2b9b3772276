cimport cython

@cython.final
cdef class Views:
    cdef int[::1] view, universal, whole, reach, starts, words, places

    @cython.locals(own=int, other=int, low=int, high=int, middle=int, end=int, i=int)
    cpdef bint may_read(self, int reader, int variable) noexcept
    @cython.locals(literal=int)
    cpdef bint may_read_all(self, int reader, list literals)
    @cython.locals(variables=int[::1], starts=int[::1], flags=int[::1], readers=int[::1], count=int, i=int, j=int)
    cpdef unseen(self, clauses)
