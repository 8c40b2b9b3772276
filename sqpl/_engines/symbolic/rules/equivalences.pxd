from sqpl._engines.symbolic.rules.rule cimport Rule

cdef class Equivalences(Rule):
    cdef int[::1] ranks
    cdef int most_splits

    cpdef bint apply(self, int variable) except -1
    cdef int use(self, int clause) except -1
    cpdef bint equate(self, int kept, int old, int scenario, int reason) except -1
    cpdef int substitute(self, int old, int kept, int scenario, int reason) except -1
    cdef int _splits(self, int literal, int scenario) except -1
    cdef bint _draft_replaced(self, int clause, int old, int kept) except -1
