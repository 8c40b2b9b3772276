cimport cython

from sqpl._containers.table cimport Table
from sqpl._formula.workspace cimport Workspace

@cython.final
cdef class Copies:
    cdef readonly Workspace source, space
    cdef readonly object solver
    cdef readonly list scopes, seen
    cdef bint _nested
    cdef Table _scope_of, _place_of
    cdef dict _numbers
    cdef list _rows, _inputs
    cdef int _goal

    cpdef declare(self, int node, int scope)
    cpdef list rows_at(self, frozenset play)
    cpdef int copy_of(self, int node, list rows) except -1
