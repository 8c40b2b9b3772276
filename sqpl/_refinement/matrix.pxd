cimport cython

from sqpl._formula.workspace cimport Workspace

@cython.final
cdef class Matrix:
    cdef readonly Workspace space
    cdef readonly int literal, level, depth
    cdef readonly list own, opposed, deeper, fresh
    cdef list _parts

    cdef _bind(self, list reply)

@cython.locals(node=int, value=int)
cpdef list literals_of(list block, list values)
