# cython: infer_types=True
"""Replace reasons by better ones, so that learning meets no tautology.

A reason may have foreign literals that were still open when it implied its literal, and only
those can clash. To *close* it, resolve away the own literals that they precede, on reasons that
are closed themselves, until reduction removes them. Those own literals were assigned too early to
be decisions. A closed reason stays in place, so the work is polynomial, which that of detours
within the learned constraint is not.

Under dependency learning this can fail, and then it has found a missing dependency.

Source: the idea is that of Lonsing, Egly and Van Gelder, "Efficient Clause Learning for Quantified
Boolean Formulas via QBF Pseudo Unit Propagation" (2013), applied only when a clash is met.
"""

from sqpl._containers.stack import Stack
from sqpl._engines.search.codes import DECIDED, HEADER, REASON, SIZE
from sqpl._engines.search.proof import ProofLog
from sqpl._engines.search.relation import Relation
from sqpl._engines.search.resolvent import Resolvent
from sqpl._engines.search.store import Constraints
from sqpl._engines.search.trail import Trail


class Detours:
    """After a failure, `later` was assigned although `earlier` precedes it and was open."""

    def __init__(self, trail: Trail, store: Constraints, proof: ProofLog, scheme: Relation) -> None:
        self.trail = trail
        self.store = store
        self.scheme = scheme
        self.resolvent = Resolvent(trail, store, proof, scheme)
        self.pending = Stack()
        self.earlier = 0
        self.later = 0
        self.count = 0

    def close_reason(self, variable: int) -> bool:
        self.pending.size = 0
        self.pending.push(variable)
        while self.pending.size:
            variable = self.pending.items[self.pending.size - 1]
            obstacle = self._attempt(variable)
            self.resolvent.clear()
            if obstacle == 0:
                self.pending.pop()
            elif obstacle == variable or self.trail.reason[obstacle] == DECIDED:
                self.later = obstacle
                return False
            else:
                self.pending.push(obstacle)
        return True

    def derive_fact(self, literal: int) -> int:
        """Give a literal of level 0 a unit as its reason, if earlier facts allow that."""
        variable = literal >> 1
        reason = self.trail.reason[variable]
        if reason == DECIDED:
            return 0
        if self.store.cells.items[reason + SIZE] > 1:
            self.resolvent.load(reason)
            self.resolvent.reduce_by_scheme()
            if self.resolvent.own.size == 1 and self.resolvent.foreign.size == 0:
                reason = self.resolvent.save(REASON, 0)
            self.resolvent.clear()
        self.trail.reason[variable] = reason
        self.trail.fact[variable] = self.store.cells.items[reason + SIZE] == 1
        return 0

    def _attempt(self, variable: int) -> int:
        """Close the reason and return 0, or return a variable that stands in the way."""
        self.resolvent.load(self.trail.reason[variable])
        while True:
            obstacle = self._obstacle(variable)
            if obstacle == 0:
                self.resolvent.reduce_by_scheme()
                self.trail.reason[variable] = self.resolvent.save(REASON, 0)
                self.count += 1
                return 0
            if obstacle == variable or not self._is_closed(obstacle):
                return obstacle
            self.resolvent.resolve(obstacle)

    def _obstacle(self, variable: int) -> int:
        """Return the last assigned own variable that an open foreign literal precedes, or 0."""
        best = 0
        latest = -1
        for outer in range(self.resolvent.foreign.size):
            literal = self.resolvent.foreign.items[outer]
            if not self._was_open(literal, variable):
                continue
            for index in range(self.resolvent.own.size):
                own = self.resolvent.own.items[index] >> 1
                if self.trail.position[own] > latest and self.scheme.precedes(literal >> 1, own):
                    best = own
                    latest = self.trail.position[own]
                    self.earlier = literal >> 1
        return best

    def _was_open(self, literal: int, variable: int) -> bool:
        if self.trail.value[literal] == 0:
            return True
        return self.trail.position[literal >> 1] > self.trail.position[variable]

    def _is_closed(self, variable: int) -> bool:
        reason = self.trail.reason[variable]
        if reason == DECIDED:
            return False
        front = reason + HEADER
        for index in range(front, front + self.store.cells.items[reason + SIZE]):
            if self._was_open(self.store.cells.items[index], variable):
                return False
        return True
