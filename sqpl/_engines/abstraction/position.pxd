cimport cython

from sqpl._containers.stack cimport Stack
from sqpl._formula.workspace cimport Workspace

@cython.final
cdef class Position:
    cdef Workspace space
    cdef readonly int[::1] values
    cdef int[::1] turn_of, turns
    cdef Stack stack

    @cython.locals(index=int, node=int)
    cpdef move(self, int level, list block, list values)
    @cython.locals(literal=int, facts=list)
    cpdef list unfavourable(self, list given)
    @cython.locals(space=Workspace, node=int, fact=int, literal=int, needs=dict)
    cpdef list before_move(self, list facts, int level, list block)
    cdef bint _is_known(self, int node) noexcept
    @cython.locals(stack=Stack, node=int, first=int, second=int, value=int)
    cdef int _evaluate(self, int root) except -1
