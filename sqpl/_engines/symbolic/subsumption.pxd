cimport cython

from sqpl._engines.symbolic.store cimport Clause, Store, without

cdef int _MOST_CANDIDATES, _NO_MATCH, _SUBSET

@cython.locals(clause=Clause, changed=long, fresh=list)
cpdef subsume(Store store, bint partial)
@cython.locals(other=Clause, fewest=int, count=int, match=int, changed=int)
cdef int _use(Store store, Clause clause, bint partial) except -1
@cython.locals(match=int)
cdef int _match(tuple literals, tuple others) except? -1
