cimport cython

from sqpl._containers.stack cimport Stack
from sqpl._engines.symbolic.store cimport SymbolicClauses

@cython.final
cdef class GroundExpansion:
    cdef SymbolicClauses store
    cdef int shared, clause, sees
    cdef readonly int count
    cdef readonly Stack literals, starts, cases
    cdef Stack nodes
    cdef long long[::1] keys, parts
    cdef int[::1] table, places
    cdef dict masks, numbers

    cdef int _expand(self, int clause) except -1
    cdef long long _part(self, int number) except *
    cdef int _node(self, int scenario) except -3
    @cython.locals(bit=cython.longlong, subset=cython.longlong)
    cdef int _walk(self, int node, long long unset, long long point) except? -1
    cdef int _emit(self, long long point) except? -1
    @cython.locals(cut=cython.longlong, bit=cython.longlong)
    cdef long long _cut(self, long long point, long long part) noexcept
    @cython.locals(key=cython.longlong, keys=cython.longlong[::1], number=int)
    cdef int _number(self, long long variable, long long point) except? -1
    @cython.locals(mask=cython.longlong, mixed=cython.longlong, slot=int)
    cdef int _slot(self, long long key) noexcept
