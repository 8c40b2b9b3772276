# cython: infer_types=True
"""Look for an autarky: values of some existentials that satisfy every clause with one of them.

A local search tries to satisfy all clauses by existential literals. It gives up on a clause that
fails too often, and bans that clause's variables. Their other clauses must then do without them, or
be given up in turn. When no clause is left to repair, the true literals are an autarky.

Sources: Monien and Speckenmeyer, "Solving Satisfiability in Less than 2^n Steps" (1985); Selman,
Kautz and Cohen, "Noise Strategies for Improving Local Search" (AAAI 1994).
"""

import numpy as np

from sqpl._containers.arrays import Ints, Mask, filled, to_ints, to_vector
from sqpl._containers.buckets import Buckets
from sqpl._containers.stack import Stack
from sqpl._formula.pcnf import Pcnf

_RANDOM_PERCENT = 40
_MODULUS = 2**31 - 1


class AutarkySearch:
    """Literal `2 * v` is variable v of a cleaned formula, and `literal ^ 1` is the negation.

    A `banned` literal is never `true`. Each variable has a true literal, unless both are banned.
    Of a clause's literals, `options` counts those that are not banned, and `supports` the true
    ones. A clause with options but no support is in `failing`.
    """

    def __init__(self, formula: Pcnf, patience: int, budget: int) -> None:
        """A clause may be repaired `patience` times. That shrinks after every `budget` steps."""
        width = 2 * len(formula.levels)
        codes = 2 * np.abs(formula.literals) + (formula.literals < 0)
        self.literals, self.starts = to_ints(codes), to_ints(formula.starts)
        self.clauses = Buckets(codes, formula.clause_of_literal(), width)
        self.banned, self.true = filled(width), filled(width)
        self.options = to_ints(np.diff(formula.starts))
        self.supports = filled(formula.clause_count)
        self.repairs = filled(formula.clause_count)
        self.newly_banned, self.failing = Stack(), Stack()
        self.patience, self.budget, self.steps = patience, budget, 0
        self.seed = 1
        self._begin(to_ints(formula.levels))

    def found(self) -> tuple[Mask, Mask]:
        """Return whether each literal is in the autarky, and whether it satisfies each clause."""
        self._search()
        return to_vector(self.true) != 0, to_vector(self.supports) != 0

    def _begin(self, levels: Ints) -> None:
        for literal in range(2 * len(levels)):
            if levels[literal >> 1] & 1:
                self._ban(literal)
        for clause in range(len(self.options)):
            if self.options[clause] == 1:
                self._narrow(clause)
        self._propagate()
        for variable in range(1, len(levels)):
            literal = 2 * variable
            if self.clauses.count(literal + 1) > self.clauses.count(literal):
                literal += 1
            literal ^= self.banned[literal]
            if not self.banned[literal]:
                self._set(literal)
        for clause in range(len(self.options)):
            if self.options[clause] and not self.supports[clause]:
                self.failing.push(clause)

    def _search(self) -> None:
        while self.failing.size:
            clause = self.failing.pop()
            if self.supports[clause] or not self.options[clause]:
                continue
            if self.steps > self.budget:
                self.patience, self.steps = self.patience >> 2, 0
            if self.repairs[clause] < self.patience:
                self.repairs[clause] += 1
                literal = self._chosen(clause)
                self.steps += self.clauses.count(literal) + self.clauses.count(literal ^ 1)
                self._set(literal)
                self._unset(literal ^ 1)
            else:
                for i in range(self.starts[clause], self.starts[clause + 1]):
                    self._ban(self.literals[i])
                self._propagate()

    def _chosen(self, clause: int) -> int:
        """Return the option that makes the fewest clauses fail. If all do, it may be any."""
        best = other = 0
        fewest = len(self.options)
        place = self._random(self.options[clause])
        self.steps += self.starts[clause + 1] - self.starts[clause]
        for i in range(self.starts[clause], self.starts[clause + 1]):
            literal = self.literals[i]
            if self.banned[literal]:
                continue
            if place == 0:
                other = literal
            failures = self._supported_only_by(literal ^ 1, fewest + 1)
            if failures < fewest or (failures == fewest and place >= 0):
                best, fewest = literal, failures
            place -= 1
        return other if fewest and self._random(100) < _RANDOM_PERCENT else best

    def _supported_only_by(self, literal: int, most: int) -> int:
        count = 0
        for i in range(self.clauses.starts[literal], self.clauses.starts[literal + 1]):
            self.steps += 1
            count += self.supports[self.clauses.items[i]] == 1
            if count == most:
                break
        return count

    def _random(self, bound: int) -> int:
        self.seed = self.seed * 48271 % _MODULUS
        return self.seed % bound

    def _set(self, literal: int) -> None:
        self.true[literal] = 1
        for i in range(self.clauses.starts[literal], self.clauses.starts[literal + 1]):
            self.supports[self.clauses.items[i]] += 1

    def _unset(self, literal: int) -> None:
        self.true[literal] = 0
        for i in range(self.clauses.starts[literal], self.clauses.starts[literal + 1]):
            clause = self.clauses.items[i]
            self.supports[clause] -= 1
            if not self.supports[clause]:
                self.failing.push(clause)

    def _ban(self, literal: int) -> None:
        if not self.banned[literal]:
            self.banned[literal] = 1
            self.newly_banned.push(literal)

    def _propagate(self) -> None:
        while self.newly_banned.size:
            literal = self.newly_banned.pop()
            if self.true[literal]:
                if not self.banned[literal ^ 1]:
                    self._set(literal ^ 1)
                self._unset(literal)
            for i in range(self.clauses.starts[literal], self.clauses.starts[literal + 1]):
                clause = self.clauses.items[i]
                self.options[clause] -= 1
                if self.options[clause] <= 1:
                    self._narrow(clause)

    def _narrow(self, clause: int) -> None:
        """No literal may be false in a clause that has no other option."""
        for i in range(self.starts[clause], self.starts[clause + 1]):
            if not self.options[clause] or not self.banned[self.literals[i]]:
                self._ban(self.literals[i] ^ 1)
