cimport cython

from sqpl._engines.nested.graph cimport Graph
from sqpl._engines.nested.relevance cimport Relevance
from sqpl._engines.nested.residual cimport Residual

cdef int OPEN, SPLIT

@cython.final
cdef class _Frame:
    cdef int goal, trail_size, variable, choice
    cdef bint is_second
    cdef set relevant
    cdef list plan

@cython.final
cdef class TreeSearch:
    cdef Graph graph
    cdef Residual residual
    cdef Relevance relevance
    cdef int[::1] recorded
    cdef bint backjumping
    cdef list frames
    cdef readonly list plan
    cdef long long splits, backjumps

    cpdef bint run(self, long long ticks) except -1
    cdef int _split(self) except -1
    @cython.locals(best=int, most=int)
    cdef int _busiest(self, int node) noexcept
    cdef bint _enter_next_child(self, _Frame frame) noexcept
    cdef bint _resume(self, _Frame frame) except -1
    cdef bint _resume_variable(self, _Frame frame) except -1
    cdef int _gather(self, _Frame frame, int guard) except -1
    cdef int _conclude(self, _Frame frame) except -1
    cdef int _undo(self, int trail_size) except -1
