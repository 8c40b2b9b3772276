cimport cython

from sqpl._containers.memo cimport Memo
from sqpl._containers.stack cimport Stack

@cython.final
cdef class Sets:
    cdef readonly list masks
    cdef Stack widths
    cdef dict numbers
    cdef Memo unions

    cpdef int number(self, mask) except -1
    cpdef int width(self, int number) noexcept
    cpdef int joined(self, int first, int second) except -1
    cpdef bint within(self, int part, int whole) except -1
