cimport cython

from sqpl._engines.symbolic.store cimport SymbolicClauses

@cython.locals(cubes=dict, merged=dict, keys=dict, existentials=list, parts=list, scenario=int, clause=int, i=int, variable=int, mask=object, true=object, bit=object)
cdef int _load(SymbolicClauses store, int[::1] literals, int[::1] starts, int[::1] bits) except -1

@cython.locals(previous=int, i=int, variable=int)
cdef bint _is_plain(int[::1] literals, int start, int end, int[::1] bits) except -1
