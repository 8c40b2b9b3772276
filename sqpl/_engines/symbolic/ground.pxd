cimport cython

from sqpl._engines.symbolic.store cimport SymbolicClauses

@cython.locals(largest=double, total=double, log=double)
cpdef double log_ground_size(SymbolicClauses store) except? -1

@cython.locals(size=double, widest=int, points=cython.longlong, log_share=double)
cpdef double ground_size(SymbolicClauses store, double limit) except -1
