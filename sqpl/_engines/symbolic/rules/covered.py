# cython: infer_types=True
"""Clauses that become blocked or implied once they are lengthened.

Rule: suppose that a clause is false, on a *region* that starts as its scenario. Another clause that
is then false too takes its scenario out of the region. One that holds on all the region and has one
literal left makes that true. Where a false literal is blocked (see blocked.py), the region shrinks
too, and an outer literal that all its partners share counts as false. The clause is not needed if
the region becomes empty.

Soundness: where a shared literal is true and the outer false ones are false, all partners hold, so
the undo step may make the literal true.

Source: Heule, Järvisalo, Lonsing, Seidl and Biere, "Clause Elimination for SAT and QSAT" (2015).
"""

from sqpl._containers.arrays import filled
from sqpl._containers.stack import Stack
from sqpl._engines.symbolic.rules.rule import Rule
from sqpl._engines.symbolic.settings import Settings
from sqpl._engines.symbolic.store import SymbolicClauses


class Covered(Rule):
    """`supposed` lists the literals that have `is_false` set, and `pivots` those that may block.

    `undos` has four numbers for each undo step: a pivot, a region, how many literals were
    `supposed` until then, and a shared literal or 0.
    """

    def __init__(self, store: SymbolicClauses, settings: Settings) -> None:
        Rule.__init__(self, store)
        self.most_steps = settings.cover_steps
        self.most_partners = settings.most_partners
        self.largest = settings.largest_union
        self.is_false = filled(len(store.count))
        self.supposed, self.pivots, self.shared, self.undos = Stack(), Stack(), Stack(), Stack()
        self.clause = self.region = self.head = self.limit = 0

    def apply(self, variable: int) -> bool:
        """Try the clauses that begin with the variable."""
        store, before = self.store, self.found
        for literal in range(2 * variable, 2 * variable + 2):
            store.gather(literal, self.clauses)
            for i in range(self.clauses.size):
                clause = self.clauses.items[i]
                if store.arena[store.start[clause]] == literal and self._is_redundant(clause):
                    if store.trail.listener:
                        literals = store.literals_of(clause)
                        store.trail.listener("covered", store.scenario[clause], literals)
                    self._record()
                    store.change(clause, 0)
                    self.found += 1
        return self.found > before

    def _is_redundant(self, clause: int) -> bool:
        store = self.store
        self.clause = clause
        self.region = store.scenario[clause]
        if self.scenarios.size(self.region) > self.largest:
            return False
        while self.supposed.size:
            self.is_false[self.supposed.pop()] = 0
        self.pivots.size = self.undos.size = self.head = 0
        self.limit = self.scenarios.steps + self.most_steps
        for i in range(store.start[clause], store.end(clause)):
            self._falsify(store.arena[i])
            self.pivots.push(store.arena[i])
        tried = 0
        self._propagate()
        while self.region and tried < self.pivots.size and self.scenarios.steps < self.limit:
            self._cover(self.pivots.items[tried])
            self._propagate()
            tried += 1
        return self.region == 0

    def _falsify(self, literal: int) -> int:
        self.is_false[literal] = 1
        return self.supposed.push(literal)

    def _propagate(self) -> int:
        """It leaves half of the steps to the pivots."""
        limit = self.limit - (self.most_steps >> 1)
        while self.region and self.head < self.supposed.size and self.scenarios.steps < limit:
            literal = self.supposed.items[self.head]
            self.head += 1
            if self.store.count[literal] <= self.most_partners:
                self.store.gather(literal, self.others)
                for i in range(self.others.size):
                    if self.others.items[i] != self.clause:
                        self._use(self.others.items[i])
        return 0

    def _use(self, clause: int) -> int:
        store, scenarios = self.store, self.scenarios
        left = 0
        for i in range(store.start[clause], store.end(clause)):
            if not self.is_false[store.arena[i]]:
                if left or self.is_false[store.arena[i] ^ 1]:
                    return 0
                left = store.arena[i]
        if scenarios.size(store.scenario[clause]) + scenarios.size(self.region) > self.largest:
            return 0
        if left == 0:
            self.region = scenarios.without(self.region, store.scenario[clause])
        elif scenarios.within(self.region, store.scenario[clause]):
            self._falsify(left ^ 1)
        return 0

    def _cover(self, pivot: int) -> int:
        store, scenarios = self.store, self.scenarios
        if store.count[pivot ^ 1] > self.most_partners:
            return 0
        sees = store.depends(pivot)
        blocked = self.region
        is_first = True
        self.shared.size = 0
        store.gather(pivot ^ 1, self.others)
        for i in range(self.others.size):
            partner = self.others.items[i]
            if self._clashes(partner, pivot):
                continue
            if scenarios.size(store.scenario[partner]) + scenarios.size(blocked) > self.largest:
                return 0
            occupied = scenarios.project(store.scenario[partner], sees)
            if scenarios.meet(self.region, occupied):
                blocked = scenarios.without(blocked, occupied)
                self._share(partner, pivot, is_first)
                is_first = False
                if blocked == 0 and self.shared.size == 0:
                    return 0
        known = self.supposed.size
        if blocked:
            self._note(pivot, blocked, known, 0)
            self.region = scenarios.without(self.region, blocked)
        for i in range(self.shared.size):
            self._note(pivot, self.region, known, self.shared.items[i])
            self._falsify(self.shared.items[i])
            self.pivots.push(self.shared.items[i])
        return 0

    def _is_outer(self, literal: int, pivot: int) -> bool:
        return literal >> 1 != pivot >> 1 and self.sets.within(
            self.store.depends(literal), self.store.depends(pivot)
        )

    def _clashes(self, partner: int, pivot: int) -> bool:
        store = self.store
        self.scenarios.steps += 1 + (store.size[partner] >> 2)
        for i in range(store.start[partner], store.end(partner)):
            if self.is_false[store.arena[i] ^ 1] and self._is_outer(store.arena[i], pivot):
                return True
        return False

    def _share(self, partner: int, pivot: int, is_first: bool) -> int:
        """Keep in `shared` the outer literals that all partners so far have, and are not false."""
        store, shared = self.store, self.shared
        kept = j = 0
        for i in range(store.start[partner], store.end(partner)):
            literal = store.arena[i]
            if is_first:
                if not self.is_false[literal] and self._is_outer(literal, pivot):
                    shared.push(literal)
                    kept += 1
                continue
            while j < shared.size and shared.items[j] < literal:
                j += 1
            if j < shared.size and shared.items[j] == literal:
                shared.items[kept] = literal
                kept += 1
        shared.size = kept
        return 0

    def _note(self, pivot: int, region: int, known: int, shared: int) -> int:
        self.undos.push(pivot)
        self.undos.push(region)
        self.undos.push(known)
        return self.undos.push(shared)

    def _record(self) -> int:
        store, scenarios, undos = self.store, self.scenarios, self.undos
        for step in range(undos.size >> 2):
            pivot = undos.items[4 * step]
            if store.wants_steps(pivot):
                others = [undos.items[4 * step + 3] ^ 1] if undos.items[4 * step + 3] else []
                for i in range(undos.items[4 * step + 2]):
                    if self._is_outer(self.supposed.items[i], pivot):
                        others.append(self.supposed.items[i])
                region = scenarios.project(undos.items[4 * step + 1], store.depends(pivot))
                store.trail.force(pivot, scenarios.diagrams[region], tuple(others))
        return 0
