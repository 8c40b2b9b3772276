cimport cython
from sqpl._engines.search.terms cimport Terms
from sqpl._engines.search.decisions cimport Decisions
from sqpl._engines.search.learning cimport Learner
from sqpl._engines.search.matrix cimport Matrix
from sqpl._engines.search.proof cimport ProofLog
from sqpl._engines.search.propagation cimport Propagator
from sqpl._engines.search.purity cimport Purity
from sqpl._containers.stack cimport Stack
from sqpl._engines.search.store cimport Constraints
from sqpl._engines.search.trail cimport Trail

cdef int ASSERTING, EMPTY, GIVEN, HEADER, NO_CONFLICT

@cython.final
cdef class Search:
    cdef object settings
    cdef Matrix matrix
    cdef readonly Trail trail
    cdef readonly ProofLog proof
    cdef readonly Learner learner
    cdef Constraints store
    cdef Propagator propagator
    cdef Purity purity
    cdef Decisions decisions
    cdef Terms terms
    cdef bint finds_pure, may_restart, may_delete
    cdef int settled
    cdef long long conflicts, solutions, decided, restarts, deletions, next_restart, proof_limit
    cdef long long limit

    cpdef bint run(self, long long ticks) except -1
    cpdef long long ticks(self) noexcept
    cdef int _begin(self) except -1
    cdef int _propagate(self) except -2
    cdef bint _learn(self) except -1
    cdef int _backtrack(self, int level) except -1
    cdef int _maintain(self) except -1
