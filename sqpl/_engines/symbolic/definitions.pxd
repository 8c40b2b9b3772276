cimport cython

from sqpl._containers.stack cimport Stack
from sqpl._engines.symbolic.store cimport SymbolicClauses

@cython.final
cdef class Definitions:
    cdef SymbolicClauses store
    cdef list order
    cdef int[::1] last, defines, defined, is_false
    cdef Stack candidates, clauses, used
    cdef int fuel

    @cython.locals(holds=int[::1], variable=int, values=list)
    cpdef tuple circuit(self, circuits, set guided)
    cdef int _forced(self, int literal, circuits, list values, int[::1] holds) except -1
    cdef int _violated(self, int clause, int spared, circuits, list values) except -1
    cdef int _excuse_opposites(self, int literal, int[::1] holds) except -1
    cdef int _falsify(self, int clause, int value) noexcept
    cdef bint _is_open(self, int clause, int other) except -1
    cdef int _unassigned(self, int clause) noexcept
    @cython.locals(places=int[::1])
    cdef int _find_last_literals(self) except -1
    cdef int _definition(self, int variable) except -1
    cdef int _forced_region(self) except -1
