cimport cython

from sqpl._formula.aig cimport Aig

@cython.final
cdef class Tseitin:
    cdef Aig aig
    cdef object add
    cdef int count
    cdef int[::1] variables

    @cython.locals(literal=int)
    cpdef list clause(self, list literals)
    cdef int _number(self, int node) except -1
    cdef int _literal(self, int literal) except? 0
    @cython.locals(pending=list, node=int, first=int, second=int, select=int, gate=int)
    cdef void _define(self, int root) except *
    cdef bint _has(self, int literal) except -1
    @cython.locals(select=int)
    cdef int _selector(self, int first, int second) except -1
    cdef bint _is_negated_gate(self, int literal) noexcept
    cdef int _beside(self, int operand, int gate) except -1
    cdef void _add_conjunction(self, output, one, other) except *
    cdef void _add_multiplexer(self, output, select, then, otherwise) except *
