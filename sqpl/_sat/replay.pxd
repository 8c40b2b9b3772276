cimport cython

from sqpl._formula.aig cimport Aig, aig_literal

cdef int PART_A, PART_B, DERIVED

@cython.final
cdef class Replay:
    cdef int count, steps, size, propagated, roots, empty
    cdef int[::1] literals, starts, chains, part, next_watch, first_watch, step_clause, step_pivot
    cdef int[::1] true, trail, reason, unit, seen

    cpdef add(self, clause, bint in_a)
    @cython.locals(conflict=int, clause=int)
    cpdef int derive(self, lemma) except -1
    @cython.locals(needed=set, stack=list, clause=int, step=int)
    cpdef list core(self, int root)
    @cython.locals(steps=list, step=int, other=int, variable=int, pivot=int, position=int)
    cpdef list derivation(self, int clause)
    @cython.locals(clause=int, step=int, partial=dict, result=int, position=int, other=int)
    cpdef int interpolant(self, int root, Aig aig, int[::1] shared, int[::1] local) except -1
    @cython.locals(clause=int, end=int)
    cdef int _store(self, literals, int part) except -1
    cdef void _step(self, int clause, int pivot) except *
    @cython.locals(start=int, free=int, position=int, literal=int, conflict=int, variable=int)
    cdef void _attach(self, int clause) except *
    @cython.locals(position=int, variable=int)
    cdef int _shortened(self, int clause, int kept) except -1
    cdef void _watch(self, int watch, int literal) noexcept
    cdef void _assign(self, int literal, int reason) noexcept
    @cython.locals(conflict=int, false=int, watch=int, following=int, clause=int, own=int, other=int)
    cdef int _propagate(self) noexcept
    @cython.locals(position=int, literal=int)
    cdef bint _rewatch(self, int clause, int own) noexcept
    @cython.locals(at_root=list, index=int, variable=int)
    cdef void _analyze(self, int conflict) except *
    @cython.locals(position=int, variable=int)
    cdef void _see(self, int clause, list at_root) except *
