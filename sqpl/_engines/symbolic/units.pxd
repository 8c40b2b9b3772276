cimport cython

from sqpl._engines.symbolic.store cimport Clause, Store, without

@cython.locals(clause=Clause)
cpdef assign(Store store, literal, scenario, reasons)
@cython.locals(unit=Clause, assigned=long)
cpdef propagate(Store store, list ranks, int longest, int largest)
@cython.locals(unit=Clause, clause=Clause)
cdef bint _splits_long_clause(Store store, variable, int longest, int largest) except -1
@cython.locals(unit=Clause)
cdef bint _is_total(Store store, variable) except -1
