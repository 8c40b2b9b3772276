cimport cython

cdef int _NONE

@cython.final
cdef class RupCheck:
    cdef int count, size
    cdef bint refuted
    cdef int[::1] literals, starts, resume, is_deleted, first_watch, next_watch, true, stored_in, trail

    @cython.locals(given=int, number=int, start=int, end=int, literal=int)
    cpdef add(self, list clause)
    @cython.locals(given=int, fixed=int, conflict=bint, literal=int, position=int)
    cpdef bint implies(self, list lemma) except -1
    cpdef delete(self, int number)
    cdef void _assign(self, int literal) noexcept
    cdef void _watch(self, int watch, int literal) noexcept
    cdef void _unlink(self, int literal, int previous, int following) noexcept
    cdef bint _propagates_to_conflict(self, int position) noexcept
    @cython.locals(previous=int, watch=int, following=int, start=int, other=int, free=int)
    cdef bint _falsifies_a_clause(self, int false) noexcept
    @cython.locals(first=int, end=int, position=int, _=int)
    cdef int _unwatched_not_false(self, int clause) noexcept

cdef int _unsigned(int given) noexcept
