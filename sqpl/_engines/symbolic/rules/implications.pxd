cimport cython

from sqpl._containers.stack cimport Stack
from sqpl._engines.symbolic.scenarios cimport Scenarios
from sqpl._engines.symbolic.store cimport SymbolicClauses

@cython.final
cdef class Implications:
    cdef SymbolicClauses store
    cdef Scenarios scenarios
    cdef long long most_steps
    cdef int largest, source, reason
    cdef readonly int failed
    cdef readonly int[::1] where
    cdef readonly Stack reached
    cdef Stack queue, clauses

    cpdef int follow(self, int source) except -1
    cdef int _resolve(self, int clause) except -1
    cdef int _false_but_for(self, int clause, int spared) except -1
    cdef int _imply(self, int literal, int scenario, int reason) except -1
