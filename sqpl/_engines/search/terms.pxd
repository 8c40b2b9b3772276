cimport cython
from sqpl._engines.search.matrix cimport Matrix
from sqpl._containers.stack cimport Stack
from sqpl._engines.search.trail cimport Trail

cdef int FALSE, TRUE

@cython.final
cdef class Terms:
    cdef Matrix matrix
    cdef Trail trail
    cdef int[::1] duties, first_duty, picked
    cdef Stack term, choices
    cdef readonly long long ticks

    cdef Stack gather(self)
    cdef int _require(self, int literal) except -1
    cdef int _cover(self, int clause, bint may_choose) except -1
    cdef long long _cost(self, int literal) noexcept
