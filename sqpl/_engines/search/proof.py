# cython: infer_types=True
"""The log of derivations, in flat arrays.

The formula's clauses have the numbers below `given`, and each entry has the next number. An axiom
lists the literals of a negated initial term. A chain lists pairs of an antecedent's number and
its pivot literal, which is 0 for the first. Reduction is implied after every pair.
"""

from sqpl._containers.arrays import filled
from sqpl._containers.stack import Stack
from sqpl._engines.search.codes import CHAIN


class ProofLog:
    """Entry k has the body `cells[starts[k]:starts[k + 1]]`, which is empty once it is trimmed."""

    def __init__(self, given: int, enabled: bool) -> None:
        self.enabled = enabled
        self.given = given
        self.cells = Stack()
        self.kinds = Stack()
        self.starts = Stack()
        self.starts.push(0)

    def record(self, kind: int, body: Stack) -> int:
        """Add an entry and return its number."""
        if not self.enabled:
            return 0
        for index in range(body.size):
            self.cells.push(body.items[index])
        self.starts.push(self.cells.size)
        self.kinds.push(kind)
        return self.given + self.kinds.size - 1

    def trim(self, roots: Stack) -> int:
        """Empty the entries that no root is derived from."""
        needed = filled(self.given + self.kinds.size)
        for index in range(roots.size):
            needed[roots.items[index]] = 1
        for entry in range(self.kinds.size - 1, -1, -1):
            if needed[self.given + entry] and self.kinds.items[entry] == CHAIN:
                for index in range(self.starts.items[entry], self.starts.items[entry + 1], 2):
                    needed[self.cells.items[index]] = 1
        write = 0
        for entry in range(self.kinds.size):
            first = self.starts.items[entry]
            self.starts.items[entry] = write
            if needed[self.given + entry]:
                for index in range(first, self.starts.items[entry + 1]):
                    self.cells.items[write] = self.cells.items[index]
                    write += 1
        self.starts.items[self.kinds.size] = write
        self.cells.size = write
        return 0
