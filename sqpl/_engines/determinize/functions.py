"""The trail's functions as circuits, and the circuit that says where one is in conflict.

A clause that defines a function holds by construction. So does a clause of the other sign whose
antecedent contradicts that of each defining clause, which is the papers' local conflict check.
Every other original clause is a suspect, left to the global check. Learned clauses need no check:
they hold wherever the original ones do.
"""

from sqpl._containers.arrays import filled
from sqpl._engines.determinize.trail import FunctionTrail
from sqpl._formula.aig import Aig


class Circuits:
    """`function[v]` is a literal of `aig`, for the variables on the trail that have been built."""

    def __init__(self, trail: FunctionTrail) -> None:
        count = len(trail.level)
        self.trail = trail
        self.clauses = trail.clauses
        self.aig = Aig(count - 1)
        self.function = filled(count)
        self.present = filled(2 * count, -1)
        for index in range(trail.universals):
            self.function[trail.forced[index] >> 1] = trail.forced[index]

    def build(self, index: int) -> int:
        """Build the function at this place of the trail, and return where it breaks a clause."""
        clauses = self.clauses
        forced = self.trail.forced[index]
        if self.trail.constant[forced] or self.trail.constant[forced ^ 1]:
            self.function[forced >> 1] = self.trail.constant[forced & ~1]
            return self._demand(forced ^ self.trail.constant[forced])
        value = 0
        others = 0
        clause = clauses.first_forcing[forced]
        while clause >= 0:
            if clauses.defining[clause]:
                value = self.aig.disjoin(value, self._antecedent(clause))
            elif clause < clauses.originals:
                others = self.aig.disjoin(others, self._antecedent(clause))
            clause = clauses.next_forcing[clause]
        self.function[forced >> 1] = value ^ (forced & 1)
        against = 0
        clause = clauses.first_forcing[forced ^ 1]
        while clause >= 0:
            if clause < clauses.originals and not self._excludes(clause, forced):
                against = self.aig.disjoin(against, self._antecedent(clause))
            clause = clauses.next_forcing[clause]
        return self.aig.disjoin(
            self.aig.conjoin(value, against), self.aig.conjoin(value ^ 1, others)
        )

    def _demand(self, literal: int) -> int:
        result = 0
        clause = self.clauses.first_forcing[literal]
        while clause >= 0:
            if clause < self.clauses.originals:
                result = self.aig.disjoin(result, self._antecedent(clause))
            clause = self.clauses.next_forcing[clause]
        return result

    def _antecedent(self, clause: int) -> int:
        result = 1
        for position in range(self.clauses.starts[clause], self.clauses.starts[clause + 1]):
            literal = self.clauses.literals[position]
            if literal == self.clauses.state[clause]:
                continue
            if self.trail.constant[literal]:
                return 0
            if not self.trail.constant[literal ^ 1]:
                result = self.aig.conjoin(result, self.function[literal >> 1] ^ (literal & 1) ^ 1)
        return result

    def _excludes(self, clause: int, forced: int) -> bool:
        """Whether each defining clause of `forced` has a second literal opposite to `clause`."""
        clauses = self.clauses
        stamp = clause
        for position in range(clauses.starts[clause], clauses.starts[clause + 1]):
            self.present[clauses.literals[position]] = stamp
        self.present[forced ^ 1] = -1
        other = clauses.first_forcing[forced]
        while other >= 0:
            if clauses.defining[other]:
                position = clauses.starts[other]
                end = clauses.starts[other + 1]
                while position < end and self.present[clauses.literals[position] ^ 1] != stamp:
                    position += 1
                if position == end:
                    return False
            other = clauses.next_forcing[other]
        return True
