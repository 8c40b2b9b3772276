cimport cython
from sqpl._engines.search.matrix cimport Matrix

cdef int DECIDED, FALSE, TRUE

@cython.final
cdef class Trail:
    cdef readonly int size, depth
    cdef readonly int[::1] block, value, literals, level, position, reason, fact, level_start

    cdef int assign(self, int literal, int reason) except -1
    cdef int assign_pure(self, int literal) except -1
    cdef int decide(self, int literal) except -1
    cdef int shrink(self, int size, int depth) except -1
