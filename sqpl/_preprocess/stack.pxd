cimport cython

@cython.final
cdef class Stack:
    cdef int[::1] items
    cdef public int size

    cdef int push(self, int item) except -1
    cdef int pop(self)
