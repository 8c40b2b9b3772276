from sqpl._engines.symbolic.rules.rule cimport Rule

cdef class Pure(Rule):
    cdef int largest

    cpdef bint apply(self, int variable) except -1
    cdef int _occupied(self, int literal) except -1
