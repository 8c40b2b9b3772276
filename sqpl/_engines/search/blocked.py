# cython: infer_types=True
"""Split the clauses into roots, which every initial term must satisfy, and blocked clauses.

Rule: remove a clause if it is blocked among those that remain: it has an existential literal of
its deepest block on which every resolvent is a tautology. When none is, remove some clause as a
root. In a circuit's encoding the roots are the outputs, and the gates come off from the top.

Soundness: let a term satisfy the roots, and each blocked clause whose blocking literal it makes
false. Any assignment that extends it can be repaired: in reverse order of removal, make the
blocking literal true if the rest of its clause is false. That never touches the term, falsifies
no clause that was repaired before, and reads no later block. The repair is the same for all
terms, so it is applied once, to the finished strategy.

Sources: Heule and Biere, "Blocked Clause Decomposition" (2013); Lonsing, Bacchus, Biere, Egly and
Seidl, "Enhancing Search-Based QBF Solving by Dynamic Blocked Clause Elimination" (2015), which
finds the blocked clauses anew under each assignment.
"""

import numpy as np

from sqpl._containers.arrays import filled, to_ints, to_vector
from sqpl._containers.stack import Stack
from sqpl._engines.search.matrix import Matrix
from sqpl._steps.outcome import Verdict


class Decomposition:
    """`blocking[c]` is the blocking literal of clause c, or 0 for a root, as all are at first.

    Each candidate, an index into the matrix's literals, waits at a `witness`: a clause with which
    its resolvent is no tautology.
    """

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.blocking = filled(matrix.clauses)
        self.order = Stack()
        self.pending = Stack()
        self.removed = filled(matrix.clauses)
        self.first_waiting = filled(matrix.clauses, -1)
        self.next_waiting = filled(len(matrix.literals))
        self.witness = filled(len(matrix.literals), -1)
        self.stamp = filled(2 * matrix.variables + 2, -1)
        lengths = np.diff(to_vector(matrix.starts))
        self.clause_of = to_ints(np.repeat(np.arange(matrix.clauses), lengths))

    def split(self, outermost: int, most_partners: int) -> None:
        """Block only on literals of the block `outermost` and later ones."""
        matrix = self.matrix
        for clause in range(matrix.clauses):
            deepest = outermost
            for index in range(matrix.starts[clause], matrix.starts[clause + 1]):
                deepest = max(deepest, matrix.block[matrix.literals[index] >> 1])
            for index in range(matrix.starts[clause], matrix.starts[clause + 1]):
                complement = matrix.literals[index] ^ 1
                first = matrix.first_occurrence[complement]
                if (
                    matrix.block[complement >> 1] == deepest
                    and matrix.first_occurrence[complement + 1] - first <= most_partners
                ):
                    self.witness[index] = first
                    self.pending.push(index)
        ranks = filled(matrix.clauses)
        for clause in range(matrix.clauses):
            ranks[clause] = self._root_rank(clause)
        candidates = to_ints(np.argsort(to_vector(ranks), kind="stable"))
        for index in range(matrix.clauses):
            self._drain()
            if not self.removed[candidates[index]]:
                self._remove(candidates[index])

    def repair(self, verdict: Verdict) -> None:
        """Make a strategy that satisfies some initial term in every play satisfy all clauses."""
        matrix = self.matrix
        functions = verdict.functions
        for position in range(self.order.size - 1, -1, -1):
            clause = self.order.items[position]
            blocking = self.blocking[clause]
            if not verdict.certified and matrix.block[blocking >> 1]:
                continue
            rest_false = []
            for index in range(matrix.starts[clause], matrix.starts[clause + 1]):
                literal = matrix.literals[index]
                if literal != blocking:
                    rest_false.append(functions[literal >> 1] ^ (literal & 1) ^ 1)
            before = functions[blocking >> 1] ^ (blocking & 1)
            after = verdict.aig.disjoin(before, verdict.aig.all_of(rest_false))
            functions[blocking >> 1] = after ^ (blocking & 1)

    def _root_rank(self, clause: int) -> int:
        """Rank low what is unlikely to be part of a gate, and so makes a good root."""
        matrix = self.matrix
        size = matrix.starts[clause + 1] - matrix.starts[clause]
        if size == 1:
            return 0
        self._mark(clause)
        rank = 0
        for index in range(matrix.starts[clause], matrix.starts[clause + 1]):
            if self.witness[index] < 0:
                continue
            rank = 1
            pivot = matrix.literals[index] ^ 1
            for place in range(self.witness[index], matrix.first_occurrence[pivot + 1]):
                if self._is_tautology(clause, matrix.occurrences[place], pivot):
                    return 2
        return rank

    def _examine(self, index: int) -> int:
        matrix = self.matrix
        clause = self.clause_of[index]
        pivot = matrix.literals[index] ^ 1
        self._mark(clause)
        for place in range(self.witness[index], matrix.first_occurrence[pivot + 1]):
            partner = matrix.occurrences[place]
            if not self.removed[partner] and not self._is_tautology(clause, partner, pivot):
                self.witness[index] = place
                self.next_waiting[index] = self.first_waiting[partner]
                self.first_waiting[partner] = index
                return 0
        self.blocking[clause] = pivot ^ 1
        self.order.push(clause)
        return self._remove(clause)

    def _mark(self, clause: int) -> int:
        first = self.matrix.starts[clause]
        end = self.matrix.starts[clause + 1]
        for index in range(first, end):
            self.stamp[self.matrix.literals[index]] = clause
        return 0

    def _is_tautology(self, clause: int, partner: int, pivot: int) -> bool:
        for index in range(self.matrix.starts[partner], self.matrix.starts[partner + 1]):
            literal = self.matrix.literals[index]
            if literal != pivot and self.stamp[literal ^ 1] == clause:
                return True
        return False

    def _remove(self, clause: int) -> int:
        self.removed[clause] = 1
        index = self.first_waiting[clause]
        while index >= 0:
            self.pending.push(index)
            index = self.next_waiting[index]
        return 0

    def _drain(self) -> int:
        while self.pending.size:
            index = self.pending.pop()
            if not self.removed[self.clause_of[index]]:
                self._examine(index)
        return 0
