from sqpl._engines.symbolic.rules.equivalences cimport Equivalences
from sqpl._engines.symbolic.rules.implications cimport Implications
from sqpl._engines.symbolic.rules.rule cimport Rule

cdef class Probing(Rule):
    cdef Equivalences equivalences
    cdef Implications if_true, if_false

    cpdef bint apply(self, int variable) except -1
    cdef int _add_unit(self, int literal, int scenario, int reason) except -1
    cdef int _compare(self, int variable) except -1
    cdef int _shorten(self, Implications implied) except -1
