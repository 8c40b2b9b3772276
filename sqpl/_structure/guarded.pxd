cimport cython

from sqpl._containers.buckets cimport Buckets
from sqpl._containers.stack cimport Stack

cdef int _MOST_GUARDS

@cython.final
cdef class GuardedMatcher:
    cdef int[::1] levels, literals, starts, inside, partner, trial_of
    cdef Buckets sides
    cdef int trial
    cdef long long steps
    cdef Stack outputs, kinds, inputs, input_starts, members, member_starts

    cdef void _try_clause(self, int clause)
    cdef void _try_output(self, int clause, int output)
    cdef int _only_stranger(self, int side, int known, int clause) noexcept
    cdef bint _spares_operands(self, int clause) noexcept
    cdef void _offer(self, int clause, int output, int guards)

cdef int _signed(int literal) noexcept
