cimport cython

from sqpl._containers.stack cimport Stack
from sqpl._formula.aig cimport Aig

cdef class Workspace(Aig):
    cdef readonly int[::1] level, uses
    cdef int[::1] image, stamp
    cdef int passes
    cdef Stack stack

    @cython.locals(node=int)
    cpdef int new_input(self, int level) except -1
    @cython.locals(node=int, result=int)
    cpdef int conjoin(self, int first, int second) except -1
    @cython.locals(literal=int, result=int, key=tuple)
    cpdef int all_of(self, literals) except -1
    cpdef begin(self)
    cpdef bind(self, int node, int literal)
    cdef void _set(self, int node, int literal) noexcept
    @cython.locals(index=int)
    cpdef bind_all(self, list nodes, list literals)
    cpdef list nodes_below(self, int root, int from_level)
    cpdef list inputs_below(self, int root)
    @cython.locals(node=int, stack=Stack)
    cdef list _below(self, int root, int from_level, bint gates)
    @cython.locals(node=int, literal=int, stack=list)
    cpdef list conjuncts(self, int root, int from_level)
    @cython.locals(node=int, first=int, second=int, stack=Stack)
    cpdef int rewrite(self, int root, Workspace target, int from_level) except -1
    @cython.locals(node=int, first=int, second=int, bounds=int[::1], nodes=list)
    cpdef int relaxed(self, int root, int level) except -1
    cdef int _register(self, int node, int level) except -1
