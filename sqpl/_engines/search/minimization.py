# cython: infer_types=True
"""Shorten a learned constraint by further resolutions that bring in no lasting literal.

Rule: an own literal is redundant if its reason's other own literals are in the constraint or
redundant, and its foreign ones are in the constraint, unmerged, or false and reducible.

Soundness: the resolutions are really made, and none of them merges a literal.

Source: Sörensson and Biere, "Minimizing Learned Clauses" (2009), for the propositional case.
"""

from sqpl._containers.arrays import filled
from sqpl._containers.stack import Stack
from sqpl._engines.search.codes import DECIDED, FALSE, HEADER, SIZE
from sqpl._engines.search.resolvent import Resolvent
from sqpl._engines.search.store import Constraints
from sqpl._engines.search.trail import Trail

_REDUNDANT = 1
_NEEDED = 2
_MOST_DEPTH = 100


class Minimizer:
    def __init__(self, trail: Trail, store: Constraints, resolvent: Resolvent) -> None:
        self.trail = trail
        self.store = store
        self.resolvent = resolvent
        self.state = filled(len(trail.block))
        self.visited = Stack()  # Each variable comes after those that its reason has.

    def minimize(self, asserted: int) -> int:
        """Remove the redundant literals, other than that of the variable `asserted`."""
        for index in range(self.resolvent.own.size):
            variable = self.resolvent.own.items[index] >> 1
            if variable != asserted:
                self._visit(variable, 0)
        while self.visited.size:
            variable = self.visited.pop()
            if self.state[variable] == _REDUNDANT and self.resolvent.signs[variable]:
                self.resolvent.resolve(variable)
            self.state[variable] = 0
        return 0

    def _visit(self, variable: int, depth: int) -> int:
        if self.state[variable] == 0:
            self.state[variable] = _REDUNDANT if self._is_implied(variable, depth) else _NEEDED
            self.visited.push(variable)
        return self.state[variable]

    def _is_implied(self, variable: int, depth: int) -> bool:
        reason = self.trail.reason[variable]
        level = self.trail.level[variable]
        if reason == DECIDED or depth > _MOST_DEPTH:
            return False
        if level and self.resolvent.in_level[level] == 0:
            return False
        front = reason + HEADER
        for index in range(front, front + self.store.cells.items[reason + SIZE]):
            literal = self.store.cells.items[index]
            other = literal >> 1
            block = self.trail.block[other]
            if block & 1 != self.resolvent.player:
                if self.resolvent.signs[other] != 1 << (literal & 1) and (
                    block < self.resolvent.deepest or not self.trail.value[literal] & FALSE
                ):
                    return False
            elif (
                other != variable
                and not self.trail.fact[other]
                and self._visit(other, depth + 1) == _NEEDED
                and self.resolvent.signs[other] == 0
            ):
                return False
        return True
