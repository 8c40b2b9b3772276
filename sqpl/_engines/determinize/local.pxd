cimport cython

from sqpl._engines.determinize.clauses cimport Clauses

@cython.final
cdef class LocalCheck:
    cdef Clauses clauses
    cdef int[::1] true, chosen, assigned
    cdef int branches, branches_left, chosen_count, assigned_count

    @cython.locals(literal=int, clause=int)
    cdef bint determines(self, int variable) except -1
    @cython.locals(start=int, branch=int, refuted=bint, middle=int)
    cdef bint _refute(self, int variable) noexcept
    @cython.locals(
        branch=int, before=int, shortest=int, index=int, clause=int, free=int, last=int,
        position=int, literal=int,
    )
    cdef int _propagate(self, int variable) noexcept
    cdef void _assign(self, int literal) noexcept
    cdef void _retract(self, int count) noexcept
