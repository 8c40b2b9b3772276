# cython: infer_types=True
"""Equivalent literals.

Rule: literals on a cycle of binary clauses are equal. Replace the existential ones by the
outermost literal of the cycle.

Soundness: the equalities follow from the matrix, and each replaced variable may read the one that
replaces it, which is its undo step. A universal that is not outermost on its cycle stays, and its
binary clauses then refute the formula by reduction.

Source: Biere, Lonsing and Seidl, "Blocked Clause Elimination for QBF" (2011), with Tarjan's
algorithm for strongly connected components.
"""

from sqpl._containers.arrays import filled, grown
from sqpl._containers.stack import Stack
from sqpl._preprocess.store import Store
from sqpl._preprocess.technique import Technique

DONE = 2**31 - 1


class Equivalences(Technique):
    """`order` numbers the literals as they are reached; `image` is 0 for those that stay."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.path, self.open, self.replaced, self.clauses = Stack(), Stack(), Stack(), Stack()
        self.image, self.searched = filled(0), filled(0)

    def run(self) -> None:
        store = self.store
        width = len(store.count)
        self.budget -= (store.slots + width) >> 2
        self.order, self.low, self.image = filled(width), filled(width), filled(width)
        self.reached = 0
        if len(self.searched) < store.slots:
            self.searched = grown(self.searched, len(store.size))
        for clause in range(store.slots):
            # A new cycle or its mirror image passes through each literal of a new binary clause.
            if store.size[clause] == 2 and not self.searched[clause]:
                self.searched[clause] = 1
                if not self.order[store.arena[store.start[clause]]]:
                    self._search(store.arena[store.start[clause]])
        while self.replaced.size and not store.refuted:
            self._replace(self.replaced.pop())

    def substitute(self, literal: int, equal: int) -> None:
        """Replace an existential literal by one that is no deeper and known to be equal."""
        if len(self.image) < len(self.store.count):
            self.image = filled(len(self.store.count))
        self.image[literal] = equal
        self.image[literal ^ 1] = equal ^ 1
        self._replace(literal)

    def _search(self, root: int) -> None:
        store = self.store
        self._enter(root)
        while self.path.size:
            place = self.path.pop()
            literal = self.path.pop()
            end = store.first[literal ^ 1] + store.listed[literal ^ 1]
            implied = 0
            while place < end:
                clause = store.pool[place]
                if store.size[clause] == 2:
                    begin = store.start[clause]
                    implied = store.arena[begin] ^ store.arena[begin + 1] ^ literal ^ 1
                    if not self.order[implied]:
                        break
                    self.low[literal] = min(self.low[literal], self.low[implied])
                place += 1
            if place < end:
                self.path.push(literal)
                self.path.push(place)
                self._enter(implied)
            elif self.low[literal] == self.order[literal]:
                self._close(literal)

    def _enter(self, literal: int) -> None:
        self.reached += 1
        self.budget -= 4 + 2 * self.store.listed[literal ^ 1]
        self.order[literal] = self.low[literal] = self.reached
        self.open.push(literal)
        self.path.push(literal)
        self.path.push(self.store.first[literal ^ 1])

    def _close(self, root: int) -> None:
        """Take off a component. Its mirror image picks the complement of the same literal."""
        store = self.store
        end = self.open.size
        outermost = root
        literal = 0
        while literal != root:
            literal = self.open.pop()
            self.low[literal] = DONE
            deeper = store.level(literal) - store.level(outermost)
            if deeper < 0 or (deeper == 0 and literal < outermost):
                outermost = literal
        for i in range(self.open.size, end):
            literal = self.open.items[i]
            if literal == outermost ^ 1:
                store.commit()  # The empty clause.
            elif literal != outermost and not store.level(literal) & 1 and not self.image[literal]:
                self._plan(literal, outermost)

    def _plan(self, literal: int, equal: int) -> None:
        if self.store.may_read(literal, equal):
            self.image[literal] = equal
            self.image[literal ^ 1] = equal ^ 1
            self.replaced.push(literal)

    def _replace(self, literal: int) -> None:
        store = self.store
        self.found += 1
        for sign in range(2):
            store.trail.entries.push(self.image[literal ^ sign] ^ 1)
            store.trail.satisfy(literal ^ sign)
            store.gather(literal ^ sign, self.clauses)
            while self.clauses.size:
                self._rewrite(self.clauses.pop())

    def _rewrite(self, clause: int) -> None:
        store = self.store
        tautology = False
        for i in range(store.start[clause], store.start[clause] + store.size[clause]):
            literal = self.image[store.arena[i]] or store.arena[i]
            if store.marks[literal ^ 1]:
                tautology = True
            elif not store.marks[literal]:
                store.marks[literal] = 1
                store.draft.push(literal)
        for i in range(store.draft.size):
            store.marks[store.draft.items[i]] = 0
        if tautology:
            store.draft.size = 0
        else:
            store.commit()
        store.remove(clause)
