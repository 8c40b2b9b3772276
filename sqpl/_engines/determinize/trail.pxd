cimport cython

from sqpl._engines.determinize.clauses cimport Clauses
from sqpl._engines.determinize.local cimport LocalCheck

ctypedef long long Word

@cython.final
cdef class FunctionTrail:
    cdef readonly Clauses clauses
    cdef LocalCheck local
    cdef readonly Word[::1] values
    cdef readonly Word every_sample, clashes, steps
    cdef readonly int[::1] constant, constant_level, forced, level, place, level_sizes
    cdef int[::1] level_closed, level_assumed, assumed, queue, queued, units, is_unit
    cdef readonly int size, depth, base, clashing, universals
    cdef public int checked
    cdef int queue_start, queue_end, unit_count, assumed_count

    @cython.locals(variable=int)
    cpdef reconsider_all(self)
    @cython.locals(literal=int, variable=int)
    cpdef bint propagate(self) except -1
    cpdef void decide(self, int literal) noexcept
    @cython.locals(clauses=Clauses, variable=int, literal=int, position=int)
    cpdef void backtrack(self, int depth) noexcept
    cpdef void open_level(self) noexcept
    @cython.locals(clauses=Clauses, index=int, position=int, clause=int)
    cpdef void assume(self, int literal) noexcept
    cdef void _assume(self, int literal) noexcept
    @cython.locals(only=int, position=int, literal=int)
    cdef int _only_literal(self, int clause) noexcept
    @cython.locals(clauses=Clauses, stale=list, clause=int)
    cpdef leave_cases(self, int first_clause)
    @cython.locals(consequence=int)
    cdef void notice(self, int clause) noexcept
    @cython.locals(word=Word)
    cpdef void set_sample(self, Word bits, int variable, bint value) noexcept
    @cython.locals(index=int)
    cpdef void resimulate(self) noexcept
    @cython.locals(result=Word, clause=int)
    cdef Word _demand(self, int literal, int limit) noexcept
    @cython.locals(result=Word, consequence=int, position=int, literal=int)
    cdef Word _antecedent(self, int clause) noexcept
    @cython.locals(literal=int, originals=int, covered=Word)
    cdef void _examine(self, int variable) except *
    @cython.locals(count=int, clause=int)
    cdef int _defining(self, int literal) noexcept
    @cython.locals(clause=int)
    cdef void _default(self, int literal) noexcept
    cdef void _define(self, int literal) noexcept
    @cython.locals(word=Word)
    cdef void _simulate(self, int literal) noexcept
    @cython.locals(clauses=Clauses, variable=int, literal=int, position=int, clause=int)
    cdef void _append(self, int forced) noexcept
    @cython.locals(position=int, literal=int)
    cdef void _satisfy(self, int clause) noexcept
    @cython.locals(position=int)
    cdef void _force(self, int clause) noexcept
    cdef void _enqueue(self, int variable) noexcept
