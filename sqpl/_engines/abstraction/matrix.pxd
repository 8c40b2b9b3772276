cimport cython

from sqpl._formula.workspace cimport Workspace

@cython.locals(literal=int, entry=int)
cpdef int factored(Workspace space, list constraints) except -1
