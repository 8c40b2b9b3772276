cimport cython

from sqpl._formula.aig cimport Aig

@cython.locals(row=int, low=int, high=int, then=int)
cdef int _tree(Aig aig, list inputs, list points, int[::1] values, int start, int end) except -1
