"""Decisions, conflict analysis and backjumping.

Rule: in the sample of a conflict the trail is an ordinary implication graph, so resolve the two
clashing clauses with the reasons of their literals until the latest one is a decision.

Soundness: the result follows by resolution from the matrix and the constants of the current case.
If no decision is left, then the sample falsifies it under functions that lose nothing, so the
formula is false. Only a decision can lack a reason, since no antecedent reads a pure variable's
default value.
"""

from sqpl._containers.arrays import filled
from sqpl._containers.heap import ActivityHeap
from sqpl._engines.determinize.trail import FunctionTrail

IN_CLAUSE = 1
IMPLIED = 2
NEEDED = 3
DEEPEST_MINIMIZATION = 30


class Learner:
    """`sample` is the bit of the last conflict, and `newest` the bit to prefer for the next.

    `blame[l]` counts the learned clauses that contain l, since the caller last cleared it.
    """

    def __init__(self, trail: FunctionTrail, order: ActivityHeap) -> None:
        count = len(trail.level)
        self.trail = trail
        self.clauses = trail.clauses
        self.order = order
        self.phase = filled(count, 1)
        self.mark = filled(count)
        self.marked = filled(count)
        self.marked_count = 0
        self.learned = filled(count)
        self.blame = filled(2 * count)
        self.sample = 0
        self.newest = 0
        self.scope = 0
        self.conflicts = 0
        self.decisions = 0

    def decide(self) -> None:
        variable = self.order.pop()
        while self.trail.level[variable] >= 0:
            variable = self.order.pop()
        self.decisions += 1
        self.trail.decide(2 * variable + self.phase[variable])

    def backjump(self, depth: int) -> None:
        trail = self.trail
        if depth < trail.depth:
            for index in range(trail.level_sizes[depth], trail.size):
                variable = trail.forced[index] >> 1
                self.order.insert(variable)
                self.phase[variable] = (trail.values[2 * variable] & self.sample) == 0
            trail.backtrack(depth)

    def learn(self) -> bool:
        """Learn from the trail's conflict. Return False if it refutes the formula."""
        trail = self.trail
        variable = trail.clashing
        self.conflicts += 1
        self.sample = trail.clashes & self.newest or trail.clashes & -trail.clashes
        self.scope = 0
        self._resolve(self._reason(2 * variable))
        self._resolve(self._reason(2 * variable + 1))
        self.order.bump(variable)
        asserted = self._walk_back(trail.place[variable])
        if asserted == 0:
            return False
        self.learned[0] = asserted
        size = 1
        depth = trail.base
        for index in range(self.marked_count):
            other = self.marked[index]
            if self.mark[other] != IN_CLAUSE or other == asserted >> 1 or self._follows(other, 0):
                continue
            self.learned[size] = self._false_literal(other)
            self.blame[self.learned[size]] += 1
            size += 1
            depth = max(depth, trail.level[other])
        while self.marked_count:
            self.marked_count -= 1
            self.mark[self.marked[self.marked_count]] = 0
        self.backjump(depth)
        clause = self.clauses.learn(self.learned, size)
        self.clauses.scope[clause] = self.scope
        self.clauses.last_used[clause] = self.conflicts
        trail.notice(clause)
        self.order.age()
        return True

    def _walk_back(self, index: int) -> int:
        """Resolve from this place down, and return the asserted literal, or 0 at the base."""
        trail = self.trail
        while True:
            index -= 1
            if index < 0 or trail.level[trail.forced[index] >> 1] <= trail.base:
                return 0
            variable = trail.forced[index] >> 1
            if not self.mark[variable]:
                continue
            literal = self._false_literal(variable)
            reason = self._reason(literal ^ 1)
            if reason < 0:
                return literal
            self.mark[variable] = NEEDED
            self._resolve(reason)

    def _false_literal(self, variable: int) -> int:
        return 2 * variable + ((self.trail.values[2 * variable] & self.sample) != 0)

    def _reason(self, literal: int) -> int:
        """Return the clause that forces `literal` in the sample and adds least, or -1."""
        clauses = self.clauses
        best = -1
        lowest = 0
        clause = clauses.first_forcing[literal]
        while clause >= 0:
            cost = 0
            for position in range(clauses.starts[clause], clauses.starts[clause + 1]):
                other = clauses.literals[position]
                if other == literal:
                    continue
                if self.trail.values[other] & self.sample:
                    cost = -1
                    break
                if self.mark[other >> 1] != IN_CLAUSE and not self._is_void(other):
                    cost += 1
            if cost >= 0 and (best < 0 or cost < lowest):
                best = clause
                lowest = cost
            clause = clauses.next_forcing[clause]
        return best

    def _is_void(self, literal: int) -> bool:
        return (
            self.trail.constant[literal ^ 1] != 0
            and self.trail.level[literal >> 1] <= self.trail.base
        )

    def _resolve(self, clause: int) -> None:
        clauses = self.clauses
        clauses.last_used[clause] = self.conflicts
        self._rely_on(clause)
        for position in range(clauses.starts[clause], clauses.starts[clause + 1]):
            literal = clauses.literals[position]
            variable = literal >> 1
            if literal == clauses.state[clause] or self.mark[variable] or self._is_void(literal):
                continue
            self._mark(variable, IN_CLAUSE)
            self.order.bump(variable)

    def _rely_on(self, clause: int) -> None:
        """Confine what is being learned to the case in which this clause has been shortened."""
        clauses = self.clauses
        self.scope = max(self.scope, clauses.scope[clause])
        for position in range(clauses.starts[clause], clauses.starts[clause + 1]):
            literal = clauses.literals[position]
            if self._is_void(literal):
                self.scope = max(self.scope, self.trail.constant_level[literal >> 1])

    def _mark(self, variable: int, mark: int) -> None:
        self.mark[variable] = mark
        self.marked[self.marked_count] = variable
        self.marked_count += 1

    def _follows(self, variable: int, depth: int) -> bool:
        """Whether earlier literals of the clause imply the value of `variable`."""
        clauses = self.clauses
        reason = self._reason(self._false_literal(variable) ^ 1)
        if reason < 0 or depth > DEEPEST_MINIMIZATION:
            return False
        for position in range(clauses.starts[reason], clauses.starts[reason + 1]):
            literal = clauses.literals[position]
            other = literal >> 1
            if other == variable or self._is_void(literal):
                continue
            if not self.mark[other]:
                self._mark(other, IMPLIED if self._follows(other, depth + 1) else NEEDED)
            if self.mark[other] == NEEDED:
                return False
        self._rely_on(reason)
        return True
