cimport cython

@cython.final
cdef class Table:
    cdef Py_ssize_t size
    cdef int[::1] entries

    cdef int get(self, int key) noexcept
    cdef int put(self, int key, int value) except -1
    @cython.locals(old=int[::1], place=Py_ssize_t)
    cdef int _grow(self) except -1
    @cython.locals(mask=Py_ssize_t, mixed=cython.longlong, place=Py_ssize_t)
    cdef Py_ssize_t _place(self, int key) noexcept
