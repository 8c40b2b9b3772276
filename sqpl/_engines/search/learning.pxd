cimport cython
from sqpl._engines.search.decisions cimport Decisions
from sqpl._engines.search.detours cimport Detours
from sqpl._engines.search.minimization cimport Minimizer
from sqpl._engines.search.relation cimport Relation
from sqpl._engines.search.resolvent cimport Resolvent
from sqpl._engines.search.store cimport Constraints
from sqpl._engines.search.trail cimport Trail

cdef int ASSERTING, DEPENDENCY, EMPTY, FALSE, GLUE, HEADER, LEARNED, SIZE

@cython.final
cdef class Learner:
    cdef Trail trail
    cdef Constraints store
    cdef Relation order
    cdef Decisions decisions
    cdef Minimizer minimizer
    cdef readonly Resolvent resolvent
    cdef readonly Detours detours
    cdef bint long_distance
    cdef int[::1] level_seen
    cdef readonly int constraint, level
    cdef readonly long long merges, dependencies

    cdef int analyze(self) except -1
    cdef bint _is_asserting(self, int variable) noexcept
    cdef int _prepare_reason(self, int variable) except -1
    cdef bint _clashes(self, int variable) noexcept
    cdef int _depend(self, int earlier, int later) except -1
    cdef int _finish(self, int asserted) except -1
