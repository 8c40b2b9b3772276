# cython: infer_types=True
"""Bounded variable elimination.

Rule: replace the clauses of an existential by their resolvents, if those are not many more. If
some of the clauses define it as a gate, resolve only those with the others.

Soundness: the clauses of one of its literals, or those of the gate, must hold no deeper variable.
Then the undo step can make that literal true exactly where one of them needs it. The variable
itself may be in any block.

Source: Eén and Biere, "Effective Preprocessing in SAT through Variable and Clause Elimination"
(2005); Wimmer, Reimer, Marin and Becker, "HQSpre" (2017).
"""

import numpy as np

from sqpl._containers.arrays import Ints, to_ints, to_vector
from sqpl._containers.stack import Stack
from sqpl._preprocess.gates import GateFinder
from sqpl._preprocess.settings import Settings
from sqpl._preprocess.store import Store
from sqpl._preprocess.subsumption import Subsumption
from sqpl._preprocess.technique import Technique


class Elimination(Technique):
    """One elimination may add `slack` clauses."""

    def __init__(self, store: Store, settings: Settings, subsumption: Subsumption) -> None:
        super().__init__(store)
        self.subsumption = subsumption
        self.gates = GateFinder(store)
        self.pair_limit = settings.elimination_pairs
        self.size_limit = settings.resolvent_size
        self.literal_slack = settings.literal_slack
        self.slack = 0
        self.positive, self.negative = Stack(), Stack()
        self.clauses_left = self.literals_left = 0

    def run(self) -> None:
        candidates = self._candidates()
        self.budget -= self.store.variables >> 2
        for i in range(len(candidates)):
            if not self.may_go_on():
                break
            self.store.touched[candidates[i]] = 0
            if self._eliminate(candidates[i]):
                self.found += 1
                self.subsumption.run()

    def _candidates(self) -> Ints:
        store = self.store
        wanted = store.active() & (to_vector(store.touched) > to_vector(store.levels) % 2)
        variables = np.flatnonzero(wanted)
        counts = store.counts()[variables].astype(np.int64)
        growth = (counts[:, 0] - 1) * (counts[:, 1] - 1)
        return to_ints(variables[np.argsort(growth, kind="stable")])

    def _eliminate(self, variable: int) -> bool:
        store = self.store
        literal = 2 * variable
        if not store.count[literal] or not store.count[literal ^ 1]:
            return False
        if store.count[literal] > self.pair_limit // store.count[literal ^ 1]:
            return False
        store.gather(literal, self.positive)
        store.gather(literal ^ 1, self.negative)
        is_gate = self.gates.find(variable, 0)
        self.budget -= self.gates.steps
        positive = self.gates.positive if is_gate else self.positive
        negative = self.gates.negative if is_gate else self.negative
        by_positive = self._all_outer(positive, literal)
        by_negative = self._all_outer(negative, literal)
        if not (by_positive or by_negative):
            return False
        self.clauses_left = self.positive.size + self.negative.size + self.slack
        self.literals_left = self._length(self.positive) + self._length(self.negative)
        self.literals_left += self.literal_slack * (self.slack + 1)
        if not self._resolve_all(literal, is_gate, False):
            return False
        self._resolve_all(literal, is_gate, True)
        if by_positive and (positive.size <= negative.size or not by_negative):
            self._record(literal, positive)
        else:
            self._record(literal ^ 1, negative)
        while self.positive.size:
            store.remove(self.positive.pop())
        while self.negative.size:
            store.remove(self.negative.pop())
        return True

    def _all_outer(self, clauses: Stack, pivot: int) -> bool:
        store = self.store
        for i in range(clauses.size):
            clause = clauses.items[i]
            self.budget -= store.size[clause]
            for j in range(store.start[clause], store.start[clause] + store.size[clause]):
                if not store.may_read(pivot, store.arena[j]):
                    return False
        return True

    def _length(self, clauses: Stack) -> int:
        total = 0
        for i in range(clauses.size):
            total += self.store.size[clauses.items[i]]
        return total

    def _resolve_all(self, literal: int, is_gate: bool, add: bool) -> bool:
        """Add the resolvents, or only say whether they stay within the bounds."""
        if not is_gate:
            return self._resolve(self.positive, self.negative, literal, add)
        return self._resolve(self.gates.positive, self.negative, literal, add) and self._resolve(
            self.gates.negative, self.positive, literal ^ 1, add
        )

    def _resolve(self, clauses: Stack, partners: Stack, pivot: int, add: bool) -> bool:
        store = self.store
        for i in range(clauses.size):
            clause = clauses.items[i]
            store.mark(clause, 1)
            for j in range(partners.size):
                partner = partners.items[j]
                size = self._resolvent_size(clause, partner, pivot)
                if size < 0:
                    continue
                if add:
                    self._add_resolvent(clause, partner, pivot)
                    continue
                self.clauses_left -= 1
                self.literals_left -= size
                longest = max(self.size_limit, store.size[clause], store.size[partner])
                if self.clauses_left < 0 or self.literals_left < 0 or size > longest:
                    store.mark(clause, 0)
                    return False
            store.mark(clause, 0)
        return True

    def _resolvent_size(self, marked: int, partner: int, pivot: int) -> int:
        """Return -1 for a tautology."""
        store = self.store
        size = store.size[marked] - 1
        self.budget -= store.size[partner]
        for i in range(store.start[partner], store.start[partner] + store.size[partner]):
            literal = store.arena[i]
            if literal != pivot ^ 1 and not store.marks[literal]:
                if store.marks[literal ^ 1]:
                    return -1
                size += 1
        return size

    def _add_resolvent(self, marked: int, partner: int, pivot: int) -> None:
        store = self.store
        for i in range(store.start[marked], store.start[marked] + store.size[marked]):
            if store.arena[i] != pivot:
                store.draft.push(store.arena[i])
        for i in range(store.start[partner], store.start[partner] + store.size[partner]):
            if store.arena[i] != pivot ^ 1 and not store.marks[store.arena[i]]:
                store.draft.push(store.arena[i])
        store.commit()

    def _record(self, pivot: int, clauses: Stack) -> None:
        store = self.store
        for i in range(clauses.size):
            clause = clauses.items[i]
            for j in range(store.start[clause], store.start[clause] + store.size[clause]):
                if store.arena[j] != pivot:
                    store.trail.entries.push(store.arena[j])
            store.trail.satisfy(pivot)
        store.trail.satisfy(pivot ^ 1)
