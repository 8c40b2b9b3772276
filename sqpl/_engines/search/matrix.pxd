cimport cython

@cython.final
cdef class Matrix:
    cdef readonly int variables, clauses, first_term, innermost
    cdef readonly int[::1] block, literals, starts, occurrences, first_occurrence
