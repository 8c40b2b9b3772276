from sqpl._containers.stack cimport Stack
from sqpl._preprocess.store cimport Store
from sqpl._preprocess.technique cimport Technique

cdef int DONE

cdef class Equivalences(Technique):
    cdef Stack path, open, replaced, clauses
    cdef int[::1] order, low, image, searched
    cdef int reached

    cpdef void run(self)
    cdef void substitute(self, int literal, int equal)
    cdef void _search(self, int root)
    cdef void _enter(self, int literal)
    cdef void _close(self, int root)
    cdef void _replace(self, int literal)
    cdef void _rewrite(self, int clause)
    cdef void _plan(self, int literal, int equal)
