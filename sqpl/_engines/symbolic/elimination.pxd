cimport cython

from sqpl._engines.symbolic.store cimport Clause, Store, joined, without

@cython.locals(positive=dict, negative=dict, pairs=long, growth=long, firsts=list, seconds=list,
               first=Clause, second=Clause)
cpdef cost(Store store, variable, long most_resolvents)
@cython.locals(first=Clause, second=Clause)
cpdef eliminate(Store store, variable)
@cython.locals(clause=Clause, uses=list, negated_uses=list)
cdef tuple _plan(Store store, variable)
@cython.locals(whole=Clause, part=Clause, most=int)
cdef tuple _definition(Store store, literal, sees)
@cython.locals(length=int)
cdef int _resolvent_length(Clause first, Clause second, variable) except -1
@cython.locals(length=long, clause=Clause)
cdef long _length(list clauses) except -1
