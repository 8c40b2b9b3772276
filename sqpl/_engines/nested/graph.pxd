cimport cython

from sqpl._formula.aig cimport Aig

@cython.final
cdef class Graph:
    cdef Aig aig
    cdef tuple tree
    cdef readonly int size, edge_count, variable_count
    cdef readonly int[::1] literal, decisive, begin, end, children, parent, stop, outer, inner
    cdef readonly int[::1] readers, reader_starts, leaves, leaf_starts, place
    cdef readonly int[::1] variables, levels, wanted
    cdef int[::1] reads, numbers

    @cython.locals(gates=int, literal=int)
    cdef int _count_reads(self) except -1
    @cython.locals(nodes=int[::1], shared=list, stack=list, operand=int, parent=int, edge=int)
    cdef int _build(self) except -1
    @cython.locals(node=int, body=int)
    cdef int _add(self, int operand, int parent, list stack) except -1
    @cython.locals(variable=int)
    cdef int _bind(self, int operand) except? -1
    @cython.locals(pending=list, operand=int)
    cdef int _gather(self, int node, int body, list stack) except -1
    cdef int _resolved(self, int operand) except? -1
    cdef int _decisive(self, int operand) except -2
    cdef bint _is_input(self, int operand) noexcept
    cdef bint _is_shared(self, int operand) noexcept
    @cython.locals(node=int, parent=int)
    cdef int _index(self) except -1
