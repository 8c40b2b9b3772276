cimport cython

from sqpl._formula.aig cimport Aig
from sqpl._containers.stack cimport Stack

cdef int SATISFY, JOIN, FALSIFY, CHOOSE, REDUCE

@cython.final
cdef class UndoStack:
    cdef readonly Stack entries
    cdef readonly int closed
    cdef public bint refutes

    cdef void satisfy(self, int pivot)
    cdef void join(self, int pivot)
    cdef void falsify(self, int pivot)
    cdef void reduce(self, int dropped)
    cdef void choose(self, int pivot)
    cdef void rewind(self, int closed)
    cdef void _close(self, int pivot, int kind)

@cython.locals(end=int, last=int, i=int)
cpdef replay_true(int[::1] steps, Aig aig, int[::1] functions)
@cython.locals(end=int, last=int, i=int, first=int, stop=int, satisfied=int)
cpdef replay_herbrand(int[::1] steps, Aig aig, int[::1] functions)
@cython.locals(end=int, last=int, i=int)
cpdef replay_false(int[::1] steps, int[::1] universal, int[::1] values)
cdef int _value(int[::1] functions, int literal)
@cython.locals(numbers=int[::1])
cdef bint _satisfiable(int[::1] steps, int first, int last, int[::1] universal, int[::1] values)
