cimport cython
from sqpl._engines.search.matrix cimport Matrix
from sqpl._engines.search.trail cimport Trail

cdef int TRUE

@cython.final
cdef class Purity:
    cdef Matrix matrix
    cdef Trail trail
    cdef int[::1] watch, first, end, watchers, satisfier
    cdef bint is_dual
    cdef readonly int head
    cdef readonly long long found, ticks

    cdef int assign_unused(self) except -1
    cdef int propagate(self) except -1
    cdef int _rewatch(self, int literal) except -1
    cdef bint _is_satisfied(self, int clause) noexcept
    cdef int _vanished(self, int literal) except -1
