# cython: infer_types=True
"""Prove a clause over the nodes of a graph by the truth table of a small window below them.

Most clauses of a formula only say what one gate computes. To prove one, a SAT solver would
propagate through all that reads the gate's inputs.

Soundness: the leaves of the window take all values, also those that cannot occur.
"""

from array import array

from sqpl._containers.arrays import filled
from sqpl._formula.aig import Aig

_WIDEST_TABLE = 6
_MOST_LEAVES = 12
_MOST_GATES = 40
# A column for each leaf, as a signed word.
_COLUMNS = [
    ~0x5555555555555555,
    ~0x3333333333333333,
    ~0x0F0F0F0F0F0F0F0F,
    ~0x00FF00FF00FF00FF,
    ~0x0000FFFF0000FFFF,
    ~0x00000000FFFFFFFF,
]


class Windows:
    """`leaves[:count]` ascend, and `gates` lists the window's gates from the top down."""

    def __init__(self, aig: Aig) -> None:
        self.aig = aig
        self.columns = array("q", _COLUMNS)
        self.tables = array("q", [0]) * aig.size
        self.leaves = filled(_MOST_LEAVES + 2)
        self.gates = filled(_MOST_GATES)
        self.count = 0

    def proves(self, clause: list[int]) -> bool:
        """Open the highest leaf again and again, until the clause holds or the window is full."""
        self.count = 0
        if len(self.tables) < self.aig.size:
            self.tables = array("q", [0]) * (2 * self.aig.size)
        if len(clause) > _MOST_LEAVES:
            return False
        for literal in clause:
            self._add_leaf(literal)
        for opened in range(_MOST_GATES):
            if self.count <= _WIDEST_TABLE and self._holds(clause, opened):
                return True
            if not 0 < self.count <= _MOST_LEAVES or self.leaves[self.count - 1] <= self.aig.inputs:
                break
            self.count -= 1
            self.gates[opened] = self.leaves[self.count]
            self._add_leaf(self.aig.left[self.gates[opened]])
            self._add_leaf(self.aig.right[self.gates[opened]])
        return False

    def _add_leaf(self, literal: int) -> None:
        node, place = literal >> 1, 0
        while place < self.count and self.leaves[place] < node:
            place += 1
        if node and (place == self.count or self.leaves[place] != node):
            for index in range(self.count, place, -1):
                self.leaves[index] = self.leaves[index - 1]
            self.leaves[place] = node
            self.count += 1

    def _holds(self, clause: list[int], opened: int) -> bool:
        for index in range(self.count):
            self.tables[self.leaves[index]] = self.columns[index]
        for index in range(opened - 1, -1, -1):
            gate = self.gates[index]
            self.tables[gate] = self._table(self.aig.left[gate]) & self._table(self.aig.right[gate])
        rows = 0
        for literal in clause:
            rows |= self._table(literal)
        return rows == -1

    def _table(self, literal: int) -> int:
        return self.tables[literal >> 1] ^ -(literal & 1)
