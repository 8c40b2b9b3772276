cimport cython
from sqpl._engines.search.relation cimport Relation
from sqpl._engines.search.resolvent cimport Resolvent
from sqpl._containers.stack cimport Stack
from sqpl._engines.search.store cimport Constraints
from sqpl._engines.search.trail cimport Trail

cdef int DECIDED, HEADER, REASON, SIZE

@cython.final
cdef class Detours:
    cdef Trail trail
    cdef Constraints store
    cdef Relation scheme
    cdef Resolvent resolvent
    cdef Stack pending
    cdef readonly int earlier, later
    cdef readonly long long count

    cdef bint close_reason(self, int variable) except -1
    cdef int derive_fact(self, int literal) except -1
    cdef int _attempt(self, int variable) except -1
    cdef int _obstacle(self, int variable) except -1
    cdef bint _was_open(self, int literal, int variable) noexcept
    cdef bint _is_closed(self, int variable) noexcept
