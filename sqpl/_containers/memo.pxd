cimport cython

@cython.final
cdef class Memo:
    cdef int places, writes
    cdef int[::1] entries

    cdef int get(self, int first, int second) noexcept
    cdef int put(self, int first, int second, int result) except -1
    cpdef void clear(self)
    @cython.locals(mixed=cython.longlong)
    cdef int _place(self, int first, int second) noexcept
