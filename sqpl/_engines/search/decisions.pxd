cimport cython
from sqpl._engines.search.relation cimport Relation
from sqpl._engines.search.trail cimport Trail

@cython.final
cdef class Decisions:
    cdef Trail trail
    cdef Relation order
    cdef bint saves_phases
    cdef double[::1] activity
    cdef double increment, decay
    cdef int[::1] rank, phase, heap, place, open_count, open_bits, first_waiting, next_waiting
    cdef int size, counted

    cdef int choose(self) except -1
    cdef int release(self, int size) except -1
    cdef int bump(self, int variable) except -1
    cdef int age(self) except -1
    cdef int _count_assigned(self) except -1
    cdef int _open_predecessor(self, int variable) except -1
    cdef bint _is_better(self, int first, int second) noexcept
    cdef int _insert(self, int variable) except -1
    cdef int _lift(self, int variable, int index) except -1
    cdef int _pop(self) except -1
