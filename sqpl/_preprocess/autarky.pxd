cimport cython

from sqpl._containers.buckets cimport Buckets
from sqpl._containers.stack cimport Stack

cdef int _RANDOM_PERCENT, _MODULUS

@cython.final
cdef class AutarkySearch:
    cdef int[::1] literals, starts, banned, true, options, supports, repairs
    cdef Buckets clauses
    cdef Stack newly_banned, failing
    cdef int patience
    cdef long long budget, steps, seed

    @cython.locals(literal=int, clause=int, variable=int)
    cdef int _begin(self, int[::1] levels) except -1
    cdef int _search(self) except -1
    @cython.locals(best=int, other=int, fewest=int, place=int)
    cdef int _chosen(self, int clause) noexcept
    @cython.locals(count=int)
    cdef int _supported_only_by(self, int literal, int most) noexcept
    cdef int _random(self, int bound) noexcept
    cdef void _set(self, int literal) noexcept
    cdef int _unset(self, int literal) except -1
    cdef int _ban(self, int literal) except -1
    cdef int _propagate(self) except -1
    cdef int _narrow(self, int clause) except -1
