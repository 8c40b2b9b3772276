cimport cython

from sqpl._engines.symbolic.store cimport Store

@cython.locals(size=double, widest=int, points=cython.longlong, log_share=double)
cpdef double ground_size(Store store, double limit) except -1
