cimport cython

from sqpl._formula.workspace cimport Workspace
from sqpl._structure.equations cimport parity_operands

@cython.locals(literal=int)
cdef list _reasons(Workspace space, int root, dict values)
