cimport cython

from sqpl._engines.game.residual cimport Residual, word

cdef int OPEN, _SPLITS_PER_REPORT

@cython.final
cdef class Position:
    cdef object key
    cdef int length, cursor, level, owner
    cdef tuple move
    cdef list successors

@cython.final
cdef class GameSearch:
    cdef readonly Residual residual
    cdef readonly int[::1] order, levels
    cdef readonly int innermost
    cdef readonly dict table
    cdef object settings, stats
    cdef int[::1] phases
    cdef dict wins
    cdef readonly long long splits, positions
    cdef int splits_left

    @cython.locals(top=Position, outcome=int, stack=list)
    cpdef int value(self, int cursor) except -1
    cpdef int first_open(self, int cursor) except -1
    @cython.locals(scenarios=word, scenario=word)
    cpdef word failing_scenario(self, int cursor) except? 0
    @cython.locals(untried=list, length=int)
    cdef bint _satisfy(self, int cursor, word scenario) except -1
    @cython.locals(outcome=int)
    cdef int _known(self, int cursor) except -1
    @cython.locals(position=Position)
    cdef Position _expanded(self, int cursor)
    @cython.locals(turn=int, literal=int)
    cdef bint _finds_win(self, Position position, tuple start, int cursor) except -1
    cdef int _tried(self, Position position) except -1
    cdef int _remember(self, Position position, int outcome) except -1
    cdef int _split(self, int literal, word scenarios) except -1
