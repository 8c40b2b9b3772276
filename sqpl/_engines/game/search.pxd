cimport cython

from sqpl._engines.game.residual cimport Residual, word
from sqpl._engines.game.table cimport PositionTable

cdef int OPEN, _MOST_NAMES, _SPLITS_PER_REPORT

@cython.final
@cython.no_gc
cdef class Position:
    cdef word first_hash, second_hash
    cdef int size, depth, cursor, owner
    cdef long long splits
    cdef tuple move
    cdef readonly tuple winning
    cdef list successors

    cdef int value(self) noexcept

@cython.final
cdef class GameSearch:
    cdef readonly Residual residual
    cdef readonly int[::1] order, levels
    cdef readonly PositionTable table
    cdef object stats
    cdef int[::1] phases
    cdef dict wins, tries
    cdef readonly long long splits, positions
    cdef int splits_per_position, splits_left

    cpdef int value(self, int cursor) except -1
    @cython.locals(top=Position, following=Position, outcome=int, stack=list)
    cpdef Position searched(self, int cursor)
    cpdef int first_open(self, int cursor) except -1
    cdef int _known(self) except -1
    cdef int _expand(self, Position position, int cursor) except -1
    @cython.locals(tries_per_win=double)
    cpdef double _cost(self, Position successor) except -1
    @cython.locals(turn=int, literal=int)
    cdef bint _finds_win(self, Position position, tuple start, int cursor) except -1
    cdef int _remember(self, Position position) except -1
    cdef int _split(self, int literal) except -1

cdef void _count(dict counts, tuple move) except *
@cython.locals(literal=int)
cdef tuple _name(tuple move)
