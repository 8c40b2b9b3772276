cimport cython

from sqpl._engines.determinize.clauses cimport Clauses
from sqpl._engines.determinize.trail cimport FunctionTrail
from sqpl._formula.aig cimport Aig

@cython.final
cdef class Circuits:
    cdef FunctionTrail trail
    cdef Clauses clauses
    cdef readonly Aig aig
    cdef readonly int[::1] function
    cdef int[::1] present

    @cython.locals(clauses=Clauses, forced=int, value=int, others=int, clause=int, against=int)
    cpdef int build(self, int index) except -1
    @cython.locals(result=int, clause=int)
    cdef int _demand(self, int literal) except -1
    @cython.locals(result=int, position=int, literal=int)
    cdef int _antecedent(self, int clause) except -1
    @cython.locals(clauses=Clauses, stamp=int, position=int, other=int, end=int)
    cdef bint _excludes(self, int clause, int forced) noexcept
