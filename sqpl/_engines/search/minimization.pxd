cimport cython
from sqpl._engines.search.resolvent cimport Resolvent
from sqpl._containers.stack cimport Stack
from sqpl._engines.search.store cimport Constraints
from sqpl._engines.search.trail cimport Trail

cdef int _REDUNDANT, _NEEDED, _MOST_DEPTH

cdef int DECIDED, FALSE, HEADER, SIZE

@cython.final
cdef class Minimizer:
    cdef Trail trail
    cdef Constraints store
    cdef Resolvent resolvent
    cdef int[::1] state
    cdef Stack visited

    cdef int minimize(self, int asserted) except -1
    cdef int _visit(self, int variable, int depth) except -1
    cdef bint _is_implied(self, int variable, int depth) except -1
