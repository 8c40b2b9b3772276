cimport cython
from sqpl._engines.search.proof cimport ProofLog
from sqpl._engines.search.relation cimport Relation
from sqpl._containers.stack cimport Stack
from sqpl._engines.search.store cimport Constraints
from sqpl._engines.search.trail cimport Trail

cdef int AXIOM, CHAIN, HEADER, PLAYER, PROOF, SIZE, USED

@cython.final
cdef class Resolvent:
    cdef Trail trail
    cdef Constraints store
    cdef ProofLog proof
    cdef Relation scheme
    cdef Stack chain
    cdef readonly Stack own, foreign
    cdef readonly int player, deepest
    cdef readonly long long steps
    cdef int reduced_to
    cdef int[::1] signs, place, in_block, in_level, needed

    cdef int load(self, int constraint) except -1
    cdef int load_axiom(self, int player, Stack literals) except -1
    cdef int resolve(self, int variable) except -1
    cdef bint clashes(self, int literal) noexcept
    cdef int reduce_by_scheme(self) except -1
    cdef int lead_with(self, int literal) except -1
    cdef int save(self, int kind, int partner) except -1
    cdef int record(self) except -1
    cdef int clear(self) except -1
    cdef int _absorb(self, int constraint, int pivot) except -1
    cdef int _add(self, int literal) except -1
    cdef int _log(self, int number, int pivot) except -1
    cdef int _reduce(self) except -1
