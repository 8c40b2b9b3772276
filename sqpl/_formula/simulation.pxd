cimport cython

from sqpl._formula.aig cimport Aig

@cython.locals(node=int, first=Py_ssize_t, second=Py_ssize_t, own=Py_ssize_t, k=Py_ssize_t,
               first_sign=cython.longlong, second_sign=cython.longlong)
cdef _fill(Aig aig, long long[::1] words, Py_ssize_t width)
@cython.locals(words=cython.longlong[::1], table=cython.longlong[::1], column=cython.longlong,
               count=Py_ssize_t, width=Py_ssize_t, start=Py_ssize_t, k=Py_ssize_t, node=int, place=int)
cpdef truth_table(Aig aig, int root, places)
