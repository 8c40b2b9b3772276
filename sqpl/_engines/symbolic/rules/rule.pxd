from sqpl._containers.stack cimport Stack
from sqpl._engines.symbolic.scenarios cimport Scenarios
from sqpl._engines.symbolic.sets cimport Sets
from sqpl._engines.symbolic.store cimport SymbolicClauses

cdef class Rule:
    cdef readonly SymbolicClauses store
    cdef Scenarios scenarios
    cdef Sets sets
    cdef readonly int found
    cdef Stack clauses, others

    cpdef bint apply(self, int variable) except -1
