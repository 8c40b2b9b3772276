# cython: infer_types=True
"""Pure literals, found by watching one unsatisfied clause for each literal.

Rule: once a literal is in no unsatisfied clause of the formula, the existential player makes it
false and the universal player makes it true, wherever it stands in the prefix. If terms are given
too, each player looks only at its own constraints, and makes such a literal false. A gate that no
open constraint needs is thus switched off, and so in turn are its inputs: the don't-cares.

Soundness: learned constraints are not consulted, so the owner's constraints that such a value
would falsify are switched off while it stands (see `trail`). No derivation then mentions purity.

Source: Gent, Giunchiglia, Narizzano, Rowley and Tacchella, "Watched Data Structures for QBF
Solvers" (2003).
"""

import numpy as np

from sqpl._containers.arrays import filled, to_ints, to_vector
from sqpl._engines.search.codes import TRUE
from sqpl._engines.search.matrix import Matrix
from sqpl._engines.search.trail import Trail


class Purity:
    """`watch[l]` is an index into the occurrences, from `first[l]` to before `end[l]`.

    `watchers[c]` counts the watches at clause c.
    """

    def __init__(self, matrix: Matrix, trail: Trail) -> None:
        self.matrix = matrix
        self.trail = trail
        self.watch = filled(2 * matrix.variables + 2, -1)
        self.watchers = filled(matrix.clauses)
        self.satisfier = filled(matrix.clauses)
        self.head = 0
        self.found = 0
        self.ticks = 0
        self.is_dual = matrix.first_term < matrix.clauses
        bounds = to_vector(matrix.first_occurrence)
        first, end = bounds[: len(bounds) - 1], bounds[1:]
        if self.is_dual:
            in_clauses = to_vector(matrix.literals)[: matrix.starts[matrix.first_term]]
            middle = first + np.bincount(in_clauses, minlength=len(first))
            universal = np.repeat(to_vector(matrix.block) & 1, 2)
            first, end = np.where(universal, middle, first), np.where(universal, end, middle)
        self.first = to_ints(first)
        self.end = to_ints(end)
        for literal in range(2, len(self.watch)):
            index = self.first[literal]
            if index < self.end[literal]:
                self.watch[literal] = index
                self.watchers[self.matrix.occurrences[index]] += 1

    def assign_unused(self) -> int:
        """At level 0, deal with the literals that are in no clause at all."""
        for literal in range(2, len(self.watch)):
            if self.watch[literal] < 0 and self.trail.value[literal] == 0:
                self._vanished(literal)
        return 0

    def propagate(self) -> int:
        """Follow the trail until it ends or some pure literal has been assigned."""
        matrix = self.matrix
        size = self.trail.size
        while self.head < size and self.trail.size == size:
            true = self.trail.literals[self.head]
            self.head += 1
            for place in range(matrix.first_occurrence[true], matrix.first_occurrence[true + 1]):
                clause = matrix.occurrences[place]
                self.ticks += 1
                if self.watchers[clause] == 0:
                    continue
                self.satisfier[clause] = true
                for index in range(matrix.starts[clause], matrix.starts[clause + 1]):
                    literal = matrix.literals[index]
                    if (
                        self.trail.value[literal] == 0
                        and matrix.occurrences[self.watch[literal]] == clause
                    ):
                        self._rewatch(literal)
        return 0

    def _rewatch(self, literal: int) -> int:
        first = self.first[literal]
        end = self.end[literal]
        index = self.watch[literal]
        for _ in range(end - first - 1):
            index = index + 1 if index + 1 < end else first
            clause = self.matrix.occurrences[index]
            if not self._is_satisfied(clause):
                self.watchers[self.matrix.occurrences[self.watch[literal]]] -= 1
                self.watchers[clause] += 1
                self.watch[literal] = index
                return 0
        return self._vanished(literal)

    def _is_satisfied(self, clause: int) -> bool:
        self.ticks += 1
        if self.trail.value[self.satisfier[clause]] == TRUE:
            return True
        for index in range(self.matrix.starts[clause], self.matrix.starts[clause + 1]):
            if self.trail.value[self.matrix.literals[index]] == TRUE:
                self.satisfier[clause] = self.matrix.literals[index]
                return True
        return False

    def _vanished(self, literal: int) -> int:
        self.found += 1
        is_harmful = self.trail.block[literal >> 1] & 1 and not self.is_dual
        return self.trail.assign_pure(literal if is_harmful else literal ^ 1)
