cimport cython

@cython.final
cdef class Order:
    cdef double[::1] activity
    cdef double decay, increment
    cdef int[::1] heap, place
    cdef int size

    cdef void insert(self, int variable) noexcept
    @cython.locals(top=int, last=int, index=int, child=int)
    cdef int pop(self) noexcept
    cdef void bump(self, int variable) noexcept
    @cython.locals(variable=int)
    cdef void age(self) noexcept
    cdef bint _before(self, int first, int second) noexcept
    cdef void _rise(self, int variable, int index) noexcept
    cdef void _put(self, int variable, int index) noexcept
