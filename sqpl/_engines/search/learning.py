# cython: infer_types=True
"""Learning from a conflict of either player.

Rule: resolve on the last assigned own literal until none is left, or until it is *asserting*:
alone on its level, with every foreign literal that precedes it false on a lower one.

A reason can clash with the resolvent on a foreign variable. Long-distance resolution merges the
two literals, which is sound if the pivot is in an earlier block. Plain Q-resolution takes a
detour instead. With dependency learning, `order` begins empty, so the clash may be on a variable
before the pivot: that pair is added to `order`, and no constraint is learned. Reduction never
uses the learned order, so derivations are the same kind with it as without.

Sources: Zhang and Malik, "Conflict Driven Learning in a Quantified Boolean Satisfiability Solver"
(2002); Peitl, Slivovsky and Szeider, "Dependency Learning for QBF" (2017).
"""

from sqpl._containers.arrays import filled
from sqpl._engines.search.codes import (
    ASSERTING,
    DEPENDENCY,
    EMPTY,
    FALSE,
    GLUE,
    HEADER,
    LEARNED,
    SIZE,
)
from sqpl._engines.search.decisions import Decisions
from sqpl._engines.search.detours import Detours
from sqpl._engines.search.minimization import Minimizer
from sqpl._engines.search.relation import Relation
from sqpl._engines.search.resolvent import Resolvent
from sqpl._engines.search.store import Constraints
from sqpl._engines.search.trail import Trail


class Learner:
    def __init__(
        self,
        resolvent: Resolvent,
        detours: Detours,
        order: Relation,
        decisions: Decisions,
        long_distance: bool,
    ) -> None:
        self.resolvent = resolvent
        self.trail: Trail = self.resolvent.trail
        self.store: Constraints = self.resolvent.store
        self.detours = detours
        self.order = order
        self.decisions = decisions
        self.long_distance = long_distance
        self.minimizer = Minimizer(self.trail, self.store, resolvent)
        self.level_seen = filled(len(self.trail.block) + 1)
        self.constraint = 0
        self.level = 0
        self.merges = 0
        self.dependencies = 0

    def analyze(self) -> int:
        """Work on the loaded resolvent and say what came of it.

        Unless it became `EMPTY`, the search must go back to `level`, where -1 undoes level 0 too.
        If it is `ASSERTING`, the first literal of `constraint` is implied there.
        """
        resolvent = self.resolvent
        index = self.trail.size
        while resolvent.own.size:
            index -= 1
            literal = self.trail.literals[index]
            variable = literal >> 1
            if resolvent.signs[variable] == 0 or self.trail.block[variable] & 1 != resolvent.player:
                continue
            if self._is_asserting(variable):
                return self._finish(literal ^ 1)
            self.decisions.heap.bump(variable)
            if self._prepare_reason(variable) == DEPENDENCY:
                resolvent.clear()
                return DEPENDENCY
            resolvent.resolve(variable)
        return EMPTY

    def _is_asserting(self, variable: int) -> bool:
        level = self.trail.level[variable]
        if level == 0 or self.resolvent.in_level[level] > 1:
            return False
        for index in range(self.resolvent.foreign.size):
            literal = self.resolvent.foreign.items[index]
            if (
                not self.trail.value[literal] & FALSE or self.trail.level[literal >> 1] >= level
            ) and self.order.precedes(literal >> 1, variable):
                return False
        return True

    def _prepare_reason(self, variable: int) -> int:
        """Make it legal to resolve on the variable, or return `DEPENDENCY`."""
        if self.resolvent.foreign.size == 0:
            return 0
        reason = self.trail.reason[variable]
        outcome = 0
        front = reason + HEADER
        for index in range(front, front + self.store.cells.items[reason + SIZE]):
            literal = self.store.cells.items[index]
            if literal >> 1 == variable or not self.resolvent.clashes(literal):
                continue
            if not self.long_distance:
                if self.detours.close_reason(variable):
                    assert not self._clashes(variable)
                    return 0
                return self._depend(self.detours.earlier, self.detours.later)
            if self.trail.block[literal >> 1] < self.trail.block[variable]:
                outcome = self._depend(literal >> 1, variable)
            else:
                self.merges += 1
        return outcome

    def _clashes(self, variable: int) -> bool:
        reason = self.trail.reason[variable]
        for index in range(reason + HEADER, self.store.after(reason)):
            literal = self.store.cells.items[index]
            if literal >> 1 != variable and self.resolvent.clashes(literal):
                return True
        return False

    def _depend(self, earlier: int, later: int) -> int:
        assert not self.order.is_prefix
        self.dependencies += not self.order.precedes(earlier, later)
        self.order.add(earlier, later)
        self.level = self.trail.level[later] - 1
        return DEPENDENCY

    def _finish(self, asserted: int) -> int:
        resolvent = self.resolvent
        for index in range(resolvent.own.size):
            self.decisions.heap.bump(resolvent.own.items[index] >> 1)
        self.minimizer.minimize(asserted >> 1)
        resolvent.reduce_by_scheme()
        resolvent.lead_with(asserted)
        partner = 0
        self.level = 0
        glue = 1
        for index in range(1, resolvent.own.size + resolvent.foreign.size):
            if index < resolvent.own.size:
                literal = resolvent.own.items[index]
            else:
                literal = resolvent.foreign.items[index - resolvent.own.size]
                self.decisions.heap.bump(literal >> 1)
                if not self.order.precedes(literal >> 1, asserted >> 1):
                    continue
            level = self.trail.level[literal >> 1]
            if self.level_seen[level] != self.store.clock:
                self.level_seen[level] = self.store.clock
                glue += 1
            if partner == 0 or level > self.level:
                partner = literal
                self.level = level
        self.constraint = resolvent.save(LEARNED, partner)
        self.store.cells.items[self.constraint + GLUE] = glue
        resolvent.clear()
        return ASSERTING
