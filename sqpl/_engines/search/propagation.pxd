cimport cython
from sqpl._engines.search.relation cimport Relation
from sqpl._containers.stack cimport Stack
from sqpl._engines.search.store cimport Constraints
from sqpl._engines.search.trail cimport Trail

cdef int HEADER, KIND, LEARNED, NO_CONFLICT, PLAYER, RESUME, SIZE

@cython.final
cdef class Propagator:
    cdef Trail trail
    cdef Constraints store
    cdef Relation order
    cdef Stack cells, pool
    cdef int[::1] start, count, room, value, block
    cdef readonly int head, conflict
    cdef readonly long long ticks

    cdef int propagate(self) except -2
    cdef int attach_all(self) except -1
    cdef int renew_watches(self) except -1
    cdef int attach(self, int constraint) except -1
    cdef int _imply(self, int literal, int constraint, int player) except -1
    cdef int _clear(self) except -1
    cdef bint _is_pair(self, int first, int second, int player) noexcept
    cdef bint _has_pair(self, int constraint) noexcept
    cdef int _visit(self, int literal, int player) except -1
    cdef int _update(self, int constraint, int literal, int player) except -1
    cdef int _replace_both(self, int constraint, int player) except -1
    cdef int _move_to_front(self, int constraint, int first, int second) except -1
    cdef int _watch(self, int literal, int player, int blocker, int constraint) except -1
