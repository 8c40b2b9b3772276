cimport cython

from sqpl._formula.aig cimport Aig

cdef int _WIDEST_TABLE, _MOST_LEAVES, _MOST_GATES

@cython.final
cdef class Windows:
    cdef Aig aig
    cdef long long[::1] columns, tables
    cdef int[::1] leaves, gates
    cdef int count

    @cython.locals(literal=int, opened=int)
    cpdef bint proves(self, list clause) except -1
    @cython.locals(node=int, place=int, index=int)
    cdef void _add_leaf(self, int literal) except *
    @cython.locals(index=int, gate=int, literal=int, rows=cython.longlong)
    cdef bint _holds(self, list clause, int opened) except -1
    cdef inline long long _table(self, int literal) noexcept
