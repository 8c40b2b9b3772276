# cython: infer_types=True
"""Clauses under an assignment, with units and pure literals, for lookahead.

Universal reduction is left out on purpose. A unit that it makes would need Herbrand functions to be
rewritten, while these literals only add a constant to either player's strategy.
"""

from collections.abc import Iterable

import numpy as np

from sqpl._containers.arrays import Vector, filled, starts_of, to_ints, to_vector
from sqpl._containers.stack import Stack
from sqpl._formula.pcnf import Pcnf

_SATISFIED = -1


class Occurrences:
    """A cleaned formula, and the clauses of each literal. Literals are coded as in the graph."""

    def __init__(self, formula: Pcnf) -> None:
        codes = 2 * np.abs(formula.literals) + (formula.literals < 0)
        counts = np.bincount(codes, minlength=2 * len(formula.levels))
        self.universal = to_ints(formula.universal)
        self.literals = to_ints(codes)
        self.starts = to_ints(formula.starts)
        self.clauses = to_ints(formula.clause_of_literal()[np.argsort(codes, kind="stable")])
        self.firsts = to_ints(starts_of(counts))


class Propagation:
    """`size` counts the literals that are left, and `counts` each one's share of them."""

    def __init__(self, index: Occurrences, before: "Propagation | None") -> None:
        self.index = index
        self.trail = Stack()
        self.units = Stack()  # Clauses that may be units.
        self.absent = Stack()  # Literals whose complements may be pure.
        self.is_refuted = False
        if before is None:
            self.assigned = filled(len(index.universal))
            self.lengths = to_ints(np.diff(to_vector(index.starts)))
            self.counts = to_ints(np.diff(to_vector(index.firsts)))
            self.size = len(index.literals)
            for clause in range(len(self.lengths)):
                if self.lengths[clause] <= 1:
                    self.units.push(clause)
            for literal in range(2, len(self.counts)):
                if self.counts[literal] == 0:
                    self.absent.push(literal)
        else:
            self.assigned = to_ints(to_vector(before.assigned))
            self.lengths = to_ints(to_vector(before.lengths))
            self.counts = to_ints(to_vector(before.counts))
            self.size = before.size
            self.is_refuted = before.is_refuted

    def after(self, literals: Iterable[int]) -> "Propagation":
        """Return a copy in which these signed literals are true, and all that follows."""
        result = Propagation(self.index, self)
        for literal in literals:
            result.assign(2 * abs(literal) + (literal < 0))
        for position in range(self.units.size):
            result.units.push(self.units.items[position])
        for position in range(self.absent.size):
            result.absent.push(self.absent.items[position])
        result.propagate()
        return result

    def is_decided(self) -> bool:
        return self.is_refuted or self.size == 0

    def implied(self) -> Vector:
        """Return the signed literals that followed from the last ones given."""
        codes = self.trail.vector()
        return np.where(codes & 1, -(codes >> 1), codes >> 1)

    def occurrences(self) -> Vector:
        """Return how often each variable still occurs."""
        counts = to_vector(self.counts)
        return counts[::2] + counts[1::2]

    def assign(self, literal: int) -> None:
        index = self.index
        for position in range(index.firsts[literal], index.firsts[literal + 1]):
            if self.lengths[index.clauses[position]] != _SATISFIED:
                self._satisfy(index.clauses[position])
        self.assigned[literal >> 1] = 1
        opposite = literal ^ 1
        for position in range(index.firsts[opposite], index.firsts[opposite + 1]):
            clause = index.clauses[position]
            if self.lengths[clause] != _SATISFIED:
                self.lengths[clause] -= 1
                if self.lengths[clause] <= 1:
                    self.units.push(clause)
        self.size -= self.counts[opposite]
        self.counts[opposite] = 0

    def propagate(self) -> None:
        while (self.units.size or self.absent.size) and not self.is_refuted:
            literal = self._unit(self.units.pop()) if self.units.size else self._pure()
            if literal:
                self.trail.push(literal)
                self.assign(literal)

    def _satisfy(self, clause: int) -> None:
        index = self.index
        self.size -= self.lengths[clause]
        self.lengths[clause] = _SATISFIED
        for position in range(index.starts[clause], index.starts[clause + 1]):
            literal = index.literals[position]
            if not self.assigned[literal >> 1]:
                self.counts[literal] -= 1
                if self.counts[literal] == 0:
                    self.absent.push(literal)

    def _unit(self, clause: int) -> int:
        """Return the existential literal that is left of a short clause, or 0."""
        index = self.index
        if self.lengths[clause] != _SATISFIED:
            for position in range(index.starts[clause], index.starts[clause + 1]):
                literal = index.literals[position]
                if not self.assigned[literal >> 1] and not index.universal[literal >> 1]:
                    return literal
            self.is_refuted = True
        return 0

    def _pure(self) -> int:
        """Return the best move for the next absent literal's variable, or 0 if that is gone."""
        absent = self.absent.pop()
        if self.counts[absent ^ 1] == 0:
            return 0
        return absent if self.index.universal[absent >> 1] else absent ^ 1
