cimport cython

from sqpl._containers.stack cimport Stack

@cython.final
cdef class Reasons:
    cdef Stack parts

    cpdef int event(self) except -1
    cpdef int joined(self, int first, int second) except -1
    @cython.locals(seen=int[::1])
    cpdef list events(self, int reason)
    cdef int _node(self, int first, int second) except -1
