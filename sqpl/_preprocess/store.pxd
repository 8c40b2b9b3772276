cimport cython

from sqpl._containers.stack cimport Stack
from sqpl._formula.views cimport Views
from sqpl._preprocess.trail cimport UndoStack

@cython.final
cdef class Store:
    cdef readonly int variables, outer_universals, clauses, literals
    cdef readonly bint refuted
    cdef readonly UndoStack trail
    cdef long long uncharged_steps
    cdef int slots, arena_used, pool_used
    cdef Views views
    cdef readonly int[::1] levels
    cdef int[::1] touched
    cdef int[::1] arena, start, size, signature, untried
    cdef int[::1] pool, first, listed, room, count, marks, falsified, thinned
    cdef Stack draft, units, fresh, vanished, newly_thinned
    cdef bint lists_thinned

    cdef int level(self, int literal)
    cdef bint may_read(self, int reader, int literal)
    cdef bint is_recorded(self, int universal)
    cdef void commit(self)
    cdef void remove(self, int clause)
    cdef void shorten(self, int clause, int dropped)
    cdef int scan(self, int literal)
    cdef void gather(self, int literal, Stack clauses)
    cdef int mark(self, int clause, int value) except -1
    cdef int new_variable(self, int level)
    cpdef collect_garbage(self)
    @cython.locals(numbers=int[::1], literals=int[::1])
    cpdef tuple export(self)
    @cython.locals(clause=int, literal=int)
    cdef void _load(self, int[::1] literals, int[::1] starts)
    cdef void _record_reduction(self, int clause, int length, int deepest)
    cdef void _refute(self, int length)
    cdef int _announce(self, int clause) except -1
    cdef int _uncount(self, int literal) except -1
    cdef int _make_room(self, int length) except -1
    cdef int _list(self, int literal, int clause) except -1
    cdef bint _unlist(self, int literal, int clause)
