from sqpl._engines.symbolic.rules.rule cimport Rule

cdef class Units(Rule):
    cdef int longest, largest

    cpdef bint apply(self, int variable) except -1
    cpdef int assign(self, int literal, int scenario, int reason) except -1
    cdef bint is_total(self, int variable) except -1
    cdef int _where(self, int literal) except -1
    cdef bint _splits_too_much(self, int variable) except -1
