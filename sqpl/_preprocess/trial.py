# cython: infer_types=True
"""A clause on trial: its literals are taken to be false, and unit propagation adds hidden ones.

Propagation treats universals like existentials. Given the other clauses, the longer clause is
therefore equivalent to the shorter one, and a conflict shows that they imply it.

Source: Heule, Järvisalo, Lonsing, Seidl and Biere, "Clause Elimination for SAT and QSAT" (2015).
"""

from sqpl._containers.stack import Stack
from sqpl._preprocess.settings import Settings
from sqpl._preprocess.store import Store


class Trial:
    """The false `literals` are marked in the store until `finish`."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self.store = store
        self.occurrence_limit = settings.propagation_occurrences
        self.literals, self.clashes = Stack(), Stack()
        self.propagated = 0
        self.steps = 0

    def assume(self, literal: int) -> None:
        self.store.marks[literal] = 1
        self.literals.push(literal)

    def assume_clause(self, clause: int, spared: int) -> None:
        store = self.store
        for i in range(store.start[clause], store.start[clause] + store.size[clause]):
            if store.arena[i] != spared:
                self.assume(store.arena[i])

    def finish(self) -> int:
        """Forget the literals, and return the steps taken."""
        steps = self.steps + 2 * self.literals.size + 4
        while self.literals.size:
            self.store.marks[self.literals.pop()] = 0
        self.propagated = self.steps = self.clashes.size = 0
        return steps

    def conflicts(self, ignored: int, step_limit: int) -> bool:
        """Propagate over all clauses but one."""
        store = self.store
        while self.propagated < self.literals.size and self.steps < step_limit:
            false = self.literals.items[self.propagated]
            self.propagated += 1
            if store.count[false] > self.occurrence_limit:
                continue
            self.steps += 2 * store.count[false] + 1
            for i in range(store.first[false], store.scan(false)):
                clause = store.pool[i]
                if clause == ignored or not store.size[clause]:
                    continue
                last = 0
                for j in range(store.start[clause], store.start[clause] + store.size[clause]):
                    literal = store.arena[j]
                    if store.marks[literal]:
                        self.steps += 1
                    elif last or store.marks[literal ^ 1]:
                        break
                    else:
                        last = literal
                else:
                    if not last:
                        return True
                    self.assume(last ^ 1)
        return False

    def clashes_with(self, clause: int, pivot: int) -> bool:
        """Say whether a true literal, no deeper than the pivot, satisfies the clause.

        Its complement is added to `clashes`.
        """
        store = self.store
        for i in range(store.start[clause], store.start[clause] + store.size[clause]):
            self.steps += 1
            false = store.arena[i] ^ 1
            if store.marks[false] and false != pivot and store.may_read(pivot, false):
                self.clashes.push(false)
                return True
        return False

    def blocks(self, pivot: int) -> bool:
        """Say whether every clause with the pivot's complement clashes."""
        store = self.store
        self.clashes.size = 0
        begin = store.first[pivot ^ 1]
        for i in range(begin, store.scan(pivot ^ 1)):
            clause = store.pool[i]
            if store.size[clause] and not self.clashes_with(clause, pivot):
                # The same clause is likely to stop the next trial too.
                store.pool[i] = store.pool[begin]
                store.pool[begin] = clause
                return False
        return True

    def drop_blocking(self, clause: int, pivot: int) -> None:
        """Drop a universal literal that has just been found to block."""
        if self.store.is_recorded(pivot):
            self.record_clashes()
            self.store.trail.falsify(pivot)
        self.store.shorten(clause, pivot)

    def record_clashes(self) -> None:
        """Push each clashing literal on the trail once: where all are false, the pivot is free."""
        store = self.store
        for i in range(self.clashes.size):
            literal = self.clashes.items[i]
            if store.marks[literal] == 1:
                store.marks[literal] = 2
                store.trail.entries.push(literal)
        for i in range(self.clashes.size):
            store.marks[self.clashes.items[i]] = 1
