cimport cython

cdef int OPEN, SATISFIED, FORGOTTEN

@cython.final
cdef class Clauses:
    cdef readonly int count, originals, closed_count
    cdef readonly int[::1] literals, starts, owner, next_use, first_use, first_forcing, open_count
    cdef readonly int[::1] next_forcing, state, missing, defining, last_used, scope, closed

    @cython.locals(clause=int, start=int, index=int)
    cdef int learn(self, int[::1] literals, int size) except -1
    cdef bint is_open(self, int clause) noexcept
    cdef bint is_forcing(self, int clause) noexcept
    cdef void satisfy(self, int clause) noexcept
    cdef void close(self, int clause, int state) noexcept
    @cython.locals(clause=int)
    cdef void reopen(self, int closed_count) noexcept
    @cython.locals(clause=int, literal=int)
    cpdef forget(self, list clauses)
    @cython.locals(position=int, literal=int)
    cdef void _link(self, int clause) noexcept
    @cython.locals(position=int)
    cdef void _count(self, int clause, int change) noexcept
    cdef _reserve(self, int positions)
