cimport cython
from sqpl._engines.search.matrix cimport Matrix

@cython.final
cdef class _Components:
    cdef Matrix matrix
    cdef int size
    cdef int[::1] parent, shortcut

    cdef int root(self, int node) except -1
    cdef int join(self, int variable) except -1
    cdef tuple touched(self, int variable)

@cython.locals(components=_Components, variable=int, node=int, block=int, index=int, masks=list)
cpdef scheme_relation(Matrix matrix, bint standard, int most_classes)
