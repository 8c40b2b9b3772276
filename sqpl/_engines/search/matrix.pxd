cimport cython

@cython.final
cdef class Matrix:
    cdef readonly int variables, clauses, innermost
    cdef readonly int[::1] block, literals, starts, occurrences, first_occurrence
