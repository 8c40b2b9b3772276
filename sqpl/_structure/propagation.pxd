cimport cython

from sqpl._containers.stack cimport Stack

cdef int _SATISFIED

@cython.final
cdef class Occurrences:
    cdef readonly int[::1] universal, literals, starts, clauses, firsts

@cython.final
cdef class Propagation:
    cdef readonly Occurrences index
    cdef Stack trail, units, absent
    cdef readonly bint is_refuted
    cdef readonly int[::1] assigned, lengths, counts
    cdef readonly int size

    @cython.locals(result=Propagation, position=int)
    cpdef Propagation after(self, literals)
    @cython.locals(position=int, clause=int, opposite=int)
    cdef void assign(self, int literal)
    cdef void propagate(self)
    @cython.locals(position=int, literal=int)
    cdef void _satisfy(self, int clause)
    @cython.locals(position=int, literal=int)
    cdef int _unit(self, int clause) except -1
    cdef int _pure(self) except -1
