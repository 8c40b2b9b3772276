# cython: infer_types=True
"""Small initial terms from a satisfying assignment.

Rule: pick a true literal from every root clause, and from every blocked clause whose blocking
literal the picks make false (see `blocked`). Clauses that leave no choice come first. Otherwise
take what reduction will remove, or else what was assigned early, so that the search jumps far.

A pure universal literal is never picked, since it could not be resolved away. It is never needed
either: its clauses were satisfied before it was assigned.
"""

import numpy as np

from sqpl._containers.arrays import Ints, filled, starts_of, to_ints, to_vector
from sqpl._containers.stack import Stack
from sqpl._engines.search.codes import FALSE, TRUE
from sqpl._engines.search.matrix import Matrix
from sqpl._engines.search.trail import Trail


class Terms:
    """The clauses that literal l blocks are `duties[first_duty[l]:first_duty[l + 1]]`.

    Those of literal 0 are the roots.
    """

    def __init__(self, matrix: Matrix, trail: Trail, blocking: Ints) -> None:
        self.matrix = matrix
        self.trail = trail
        literals = to_vector(blocking)
        self.duties = to_ints(np.argsort(literals, kind="stable"))
        self.first_duty = to_ints(starts_of(np.bincount(literals, minlength=len(trail.value))))
        self.picked = filled(len(trail.value))
        self.term = Stack()
        self.choices = Stack()
        self.ticks = 0

    def gather(self) -> Stack:
        """Return the negated term, which is valid until the next call."""
        for index in range(self.term.size):
            self.picked[self.term.items[index] ^ 1] = 0
        self.term.size = 0
        self.choices.size = 0
        self._require(0)
        head = 0
        choice = 0
        while head < self.term.size or choice < self.choices.size:
            if head < self.term.size:
                self._require(self.term.items[head])
                head += 1
            else:
                self._cover(self.choices.items[choice], True)
                choice += 1
        return self.term

    def _require(self, literal: int) -> int:
        for index in range(self.first_duty[literal], self.first_duty[literal + 1]):
            self._cover(self.duties[index], False)
        return 0

    def _cover(self, clause: int, may_choose: bool) -> int:
        self.ticks += 1
        best = 0
        for index in range(self.matrix.starts[clause], self.matrix.starts[clause + 1]):
            literal = self.matrix.literals[index]
            if self.trail.value[literal] != TRUE:
                continue
            if self.picked[literal]:
                return 0
            if self.trail.value[literal ^ 1] == FALSE | 2:
                continue
            if best and not may_choose:
                return self.choices.push(clause)
            if best == 0 or self._cost(literal) < self._cost(best):
                best = literal
        assert best
        self.picked[best] = 1
        return self.term.push(best ^ 1)

    def _cost(self, literal: int) -> int:
        block = self.matrix.block[literal >> 1]
        kind = 1
        if block & 1:
            kind = 2
        elif (
            block == self.matrix.innermost
            and self.first_duty[literal ^ 1] == self.first_duty[(literal ^ 1) + 1]
        ):
            kind = 0
        return kind * len(self.picked) + self.trail.position[literal >> 1]
