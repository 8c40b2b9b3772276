cimport cython

from sqpl._formula.workspace cimport Workspace

cpdef tuple parity_operands(Workspace space, int literal)
cdef dict _flattened(Workspace space, list equations)
cdef list _without_cycles(Workspace space, list equations)

@cython.final
cdef class _Reader:
    cdef Workspace space
    cdef set unknowns
    cdef list found

    @cython.locals(literal=int, output=int, one=int, other=int)
    cpdef list equations(self, list conjuncts)
    @cython.locals(literal=int)
    cdef void _match_gate(self, int output, list clause, set binaries)
    cdef void _equate(self, int literal, int value, int depth)
    @cython.locals(literal=int)
    cdef list _parts(self, int root)
