cimport cython

from sqpl._containers.buckets cimport Buckets

@cython.final
cdef class Annealer:
    cdef int[::1] literals, starts, true, lone, weights, values, rise
    cdef Buckets uses
    cdef readonly int weight
    cdef int broken

    cdef void _begin(self) noexcept
    cdef void _walk(self, int[::1] offers, int[::1] allowances, int[::1] best) noexcept
    cdef void _change(self, int literal, int sign) noexcept
    cdef void _count_as_false(self, int clause, int sign) noexcept
