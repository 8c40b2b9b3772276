cimport cython

from sqpl._containers.heap cimport ActivityHeap
from sqpl._engines.determinize.clauses cimport Clauses
from sqpl._engines.determinize.trail cimport FunctionTrail, Word

cdef int IN_CLAUSE, IMPLIED, NEEDED, DEEPEST_MINIMIZATION

@cython.final
cdef class Learner:
    cdef FunctionTrail trail
    cdef Clauses clauses
    cdef ActivityHeap order
    cdef public Word newest
    cdef readonly int[::1] phase, blame
    cdef int[::1] mark, marked, learned
    cdef int marked_count, scope
    cdef readonly Word sample, decisions
    cdef readonly int conflicts

    @cython.locals(variable=int)
    cpdef void decide(self) noexcept
    @cython.locals(trail=FunctionTrail, index=int, variable=int)
    cpdef void backjump(self, int depth) noexcept
    @cython.locals(
        trail=FunctionTrail, variable=int, asserted=int, size=int, depth=int, index=int, other=int,
        clause=int,
    )
    cpdef bint learn(self) except -1
    @cython.locals(trail=FunctionTrail, variable=int, literal=int, reason=int)
    cdef int _walk_back(self, int index) noexcept
    cdef int _false_literal(self, int variable) noexcept
    @cython.locals(
        clauses=Clauses, best=int, lowest=int, clause=int, cost=int, position=int, other=int
    )
    cdef int _reason(self, int literal) noexcept
    cdef bint _is_void(self, int literal) noexcept
    @cython.locals(clauses=Clauses, position=int, literal=int, variable=int)
    cdef void _resolve(self, int clause) noexcept
    @cython.locals(clauses=Clauses, position=int, literal=int)
    cdef void _rely_on(self, int clause) noexcept
    cdef void _mark(self, int variable, int mark) noexcept
    @cython.locals(clauses=Clauses, reason=int, position=int, literal=int, other=int)
    cdef bint _follows(self, int variable, int depth) noexcept
