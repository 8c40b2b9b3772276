cimport cython

from sqpl._containers.stack cimport Stack
from sqpl._engines.symbolic.store cimport SymbolicClauses

@cython.final
cdef class Dependencies:
    cdef SymbolicClauses store
    cdef object careful, shift
    cdef readonly int found
    cdef long long plain
    cdef long long[::1] reached, sees
    cdef int[::1] queued
    cdef Stack queue, clauses

    @cython.locals(dependencies=int[::1])
    cpdef bint shrink(self, int batch) except -1
    cdef object _unshifted(self, word)
    cdef long long _word(self, mask) except *
    cdef long long _twice(self, mask) except *
    @cython.locals(source=cython.longlong)
    cdef int _follow_paths(self) except -1
    cdef long long _source(self, int scenario) except *
    @cython.locals(once=cython.longlong, twice=cython.longlong)
    cdef int _pass_through(self, int clause) except -1
    cdef int _reach(self, int literal, long long word) except -1
