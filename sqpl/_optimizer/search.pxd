cimport cython

from sqpl._containers.stack cimport Stack

cdef int _MOST_PAIRED, _TRIES

@cython.final
cdef class Improver:
    cdef int width, gates
    cdef long long state
    cdef long long[::1] words, sets
    cdef Stack divisors, covers
    cdef int[::1] operands, signs

    cdef int below(self, int bound) except -1
    cdef bint find(self, long long[::1] words, int most_gates, int fewest_gates) except -1
    @cython.locals(first=int, start=int, middle=int, end=int, position=int, found=bint, _=int)
    cdef bint _find(self, int depth, int most, int fewest) except -1
    @cython.locals(
        width=int, start=int, i=int, j=int, k=int, node=int,
        missed=cython.longlong, met=cython.longlong,
    )
    cdef void _collect(self, int row) except *
    @cython.locals(best=int, i=int, literal=int)
    cdef bint _single(self, int depth, int sign, int start, int end) except -1
    @cython.locals(i=int, j=int)
    cdef bint _pair(self, int depth, int sign, int start, int end) except -1
    @cython.locals(k=int)
    cdef bint _misses(self, int row, int one, int other) except -1
    @cython.locals(width=int, k=int, off=cython.longlong)
    cdef void _narrow(self, int depth, int sign, int literal) except *
    cdef inline long long _word(self, int literal, int k) noexcept
