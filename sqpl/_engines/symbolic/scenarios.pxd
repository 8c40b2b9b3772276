cimport cython

from sqpl._containers.memo cimport Memo
from sqpl._containers.stack cimport Stack
from sqpl._engines.symbolic.sets cimport Sets

@cython.final
cdef class Scenarios:
    cdef readonly object forest
    cdef readonly Sets sets
    cdef public long long steps, allowance
    cdef readonly list diagrams, reads
    cdef dict numbers, log_shares, signs
    cdef Stack sizes, unused
    cdef Memo intersections, overlaps, projections

    cpdef int count(self) noexcept
    cpdef int size(self, int scenario) noexcept
    @cython.locals(size=int)
    cpdef int number(self, diagram, reads) except -1
    cpdef int cube(self, mask, values) except -1
    cpdef int both(self, int first, int second) except -1
    cpdef int either(self, int first, int second) except -1
    cpdef int without(self, int scenario, int removed) except -1
    cpdef bint meet(self, int first, int second) except -1
    cpdef bint within(self, int part, int whole) except -1
    cpdef int project(self, int scenario, int kept) except -1
    cpdef int cofactor(self, int scenario, bit, value) except -1
    cpdef double log_share(self, int scenario) except 1
    cpdef tuple polarities(self, int scenario)
    @cython.locals(wanted=int[::1], pair=int, scenario=int)
    cpdef keep_only(self, int[::1] scenarios)
    cdef int check_allowance(self) except -1
    cdef int _charge(self, int first, int second) except -1
