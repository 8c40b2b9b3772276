cimport cython

from sqpl._engines.nested.graph cimport Graph
from sqpl._engines.nested.residual cimport Residual

@cython.final
cdef class Relevance:
    cdef Graph graph
    cdef Residual residual
    cdef int value, stamp
    cdef set variables
    cdef list pending
    cdef int[::1] seen

    cdef int begin(self, int goal) except -1
    cdef int add_children(self, int node) except -1
    cdef int replace_unit(self, int variable, int goal) except -1
    cdef int _push_children(self, int node) except -1
    @cython.locals(node=int)
    cdef int _explain(self) except -1
    cdef int _push_path(self, int unit, int scope) except -1
