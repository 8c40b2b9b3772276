cimport cython

from sqpl._containers.stack cimport Stack

@cython.locals(gate=int, deepest=int, i=int)
cdef int _measure_depths(int[::1] outputs, int[::1] starts, int[::1] inputs, int[::1] depths) except -1

@cython.locals(seen=int[::1], used=int[::1], head=int, seed=int, place=int, clause=int, i=int)
cdef int _breadth_first(int[::1] seeds, int[::1] firsts, int[::1] occurrences, int[::1] starts, int[::1] variables, Stack order) except -1

@cython.locals(seen=int[::1], stack=Stack, root=int, variable=int, i=int)
cdef int _depth_first(int[::1] roots, int[::1] starts, int[::1] inputs, Stack order) except -1
