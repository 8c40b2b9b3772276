cimport cython

from sqpl._containers.stack cimport Stack
from sqpl._preprocess.store cimport Store
from sqpl._preprocess.technique cimport Technique

cdef int EXHAUSTED

cdef class Paths(Technique):
    cdef int[::1] reached, entry
    cdef Stack literals, dependents, clauses, from_positive, from_negative
    cdef readonly dict costs

    @cython.locals(variable=int)
    cpdef void run(self)
    cpdef tuple _priority(self, int variable)
    cdef int trace(self, int variable)
    cdef bint depends(self, int literal)
    cdef bint _opposed(self, int literal)
    cdef void _walk(self, int source, Stack visited)
    cdef int _reach(self, int literal, int source, int bit) except -1
    cdef int _cost(self, int variable)
    cdef void _collect(self, int variable)
    cdef void _reduce(self, int universal)
