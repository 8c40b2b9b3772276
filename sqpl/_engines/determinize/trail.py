"""The variables that have a function, in order, and propagation.

Every function has one form: a literal is true exactly where one of its forcing clauses demands it.
A variable gets such a function in one of three ways.

- It is determined (see local.py), so every winning strategy that extends the trail agrees.
- The literal is pure: no open clause contains it, so making it false elsewhere harms no clause.
- By decision, which opens a new level.

A *conflict* is an assignment to the universals that forces a variable both ways. Unlike the papers,
we look for one first among a few samples, simulated side by side in the bits of a word. Most
conflicts show there, so the SAT solver only sees functions that pass on all samples.
"""

from array import array

from sqpl._containers.arrays import filled
from sqpl._engines.determinize.clauses import Clauses
from sqpl._engines.determinize.local import LocalCheck
from sqpl._formula.pcnf import Pcnf


class FunctionTrail:
    """`forced[:size]` lists for each variable the literal that is true only where it is forced.

    The universals come first. `level[v]` is -1 while v has no function. `values[l]` has a bit for
    each sample, and `constant[l]` says that l is true throughout the current case, as has been
    known since `constant_level`. Levels up to `base` belong to cases and hold no decision. After a
    conflict, `clashes` has the bits of the samples in which `clashing` is forced both ways. The
    first `checked` variables are proved to be free of conflicts.
    """

    def __init__(self, formula: Pcnf, words: list[int], samples: int, branches: int) -> None:
        count = len(formula.levels)
        self.clauses = Clauses(formula)
        self.constant = filled(2 * count)
        self.local = LocalCheck(self.clauses, self.constant, branches)
        self.values = array("q", [0]) * (2 * count)
        self.every_sample = (1 << samples) - 1
        self.clashes = self.clashing = 0
        self.forced = filled(count)
        self.size = 0
        self.level = filled(count, -1)
        self.constant_level = filled(count)
        self.place = filled(count)
        self.depth = self.base = 0
        self.assumed = filled(count)
        self.assumed_count = 0
        self.level_assumed = filled(count)
        self.level_sizes = filled(count)
        self.level_closed = filled(count)
        self.queue = filled(count)
        self.queued = filled(count)
        self.queue_start = self.queue_end = 0
        self.units = filled(2 * count)
        self.is_unit = filled(2 * count)
        self.unit_count = 0
        self.steps = 0
        for clause in range(self.clauses.count):
            if self.clauses.missing[clause] == 1:
                self._force(clause)
        for variable, word in zip(formula.owned_by(False), words, strict=True):
            self.values[2 * variable] = word
            self.values[2 * variable + 1] = word ^ self.every_sample
            self._append(2 * variable)
        self.universals = self.checked = self.size
        self.reconsider_all()

    def reconsider_all(self) -> None:
        for variable in range(1, len(self.level)):
            self._enqueue(variable)

    def propagate(self) -> bool:
        """Give functions to determined and pure variables. Return False on a conflict."""
        while not self.clashes:
            if self.unit_count:
                self.unit_count -= 1
                literal = self.units[self.unit_count]
                self.is_unit[literal] = 0
                if self.level[literal >> 1] < 0:
                    self.constant[literal] = 1
                    self._define(literal)
            elif self.queue_start != self.queue_end:
                variable = self.queue[self.queue_start]
                self.queue_start = (self.queue_start + 1) % len(self.queue)
                self.queued[variable] = 0
                if self.level[variable] < 0:
                    self._examine(variable)
            else:
                return True
        return False

    def decide(self, literal: int) -> None:
        """Make `literal` true wherever it is not forced to be false."""
        self.open_level()
        self._default(literal)

    def open_level(self) -> None:
        self.level_sizes[self.depth] = self.size
        self.level_closed[self.depth] = self.clauses.closed_count
        self.level_assumed[self.depth] = self.assumed_count
        self.depth += 1

    def assume(self, literal: int) -> None:
        """Go on only where a literal that has a function is true, and make this level the base.

        The trail must be checked, and the literal true in every sample. Then the original clauses
        over the trail hold, so their unit consequences are constants too. A learned clause may
        fail where the formula is false, and must not hide that.
        """
        clauses = self.clauses
        self.base = self.depth
        index = self.assumed_count
        self._assume(literal)
        while index < self.assumed_count:
            literal = self.assumed[index]
            index += 1
            position = clauses.first_use[literal]
            while position >= 0:
                if clauses.is_open(clauses.owner[position]):
                    self._satisfy(clauses.owner[position])
                position = clauses.next_use[position]
            position = clauses.first_use[literal ^ 1]
            while position >= 0:
                clause = clauses.owner[position]
                position = clauses.next_use[position]
                if clauses.missing[clause] == 0 and clause < clauses.originals:
                    self._assume(self._only_literal(clause))
                elif clauses.missing[clause] and clauses.is_forcing(clause):
                    self.notice(clause)

    def _assume(self, literal: int) -> None:
        if literal and not self.constant[literal]:
            self.constant[literal] = 1
            self.constant_level[literal >> 1] = self.depth
            self.assumed[self.assumed_count] = literal
            self.assumed_count += 1

    def _only_literal(self, clause: int) -> int:
        """Return the literal of a clause whose other literals are constantly false, or 0."""
        only = 0
        for position in range(self.clauses.starts[clause], self.clauses.starts[clause + 1]):
            literal = self.clauses.literals[position]
            if not self.constant[literal ^ 1]:
                if only:
                    return 0
                only = literal
        return only

    def backtrack(self, depth: int) -> None:
        """Return to a lower level, which was fully propagated when it was left."""
        clauses = self.clauses
        while self.size > self.level_sizes[depth]:
            self.size -= 1
            variable = self.forced[self.size] >> 1
            self.level[variable] = -1
            for literal in range(2 * variable, 2 * variable + 2):
                self.constant[literal] = 0
                position = clauses.first_use[literal]
                while position >= 0:
                    clauses.missing[clauses.owner[position]] += 1
                    position = clauses.next_use[position]
        while self.assumed_count > self.level_assumed[depth]:
            self.assumed_count -= 1
            self.constant[self.assumed[self.assumed_count]] = 0
        clauses.reopen(self.level_closed[depth])
        self.depth = depth
        self.checked = min(self.checked, self.size)
        self.clashes = 0
        while self.unit_count:
            self.unit_count -= 1
            self.is_unit[self.units[self.unit_count]] = 0

    def leave_cases(self, first_clause: int) -> None:
        """After backtracking out of cases, go through the clauses learned in them."""
        clauses = self.clauses
        stale = []
        for clause in range(first_clause, clauses.count):
            if clauses.is_open(clause):
                if clauses.scope[clause] > self.depth:
                    stale.append(clause)
                elif clauses.missing[clause] == 1:
                    self._force(clause)
        clauses.forget(stale)

    def notice(self, clause: int) -> None:
        """Queue the unique consequence of a clause."""
        consequence = self.clauses.state[clause]
        if self._only_literal(clause) != consequence:
            if clause < self.clauses.originals or self.clauses.open_count[consequence] == 0:
                self._enqueue(consequence >> 1)
        elif not self.is_unit[consequence]:
            self.is_unit[consequence] = 1
            self.units[self.unit_count] = consequence
            self.unit_count += 1

    def set_sample(self, bits: int, variable: int, value: bool) -> None:
        word = self.values[2 * variable] | bits if value else self.values[2 * variable] & ~bits
        self.values[2 * variable] = word
        self.values[2 * variable + 1] = word ^ self.every_sample

    def resimulate(self) -> None:
        """Carry `set_sample` along the trail, as far as the first conflict."""
        for index in range(self.universals, self.size):
            self._simulate(self.forced[index])
            if self.clashes:
                return

    def _demand(self, literal: int, limit: int) -> int:
        """Return the samples in which some clause below `limit` forces `literal`."""
        result = 0
        clause = self.clauses.first_forcing[literal]
        while clause >= 0:
            if clause < limit:
                result |= self._antecedent(clause)
            clause = self.clauses.next_forcing[clause]
        return result

    def _antecedent(self, clause: int) -> int:
        """Return the samples in which a clause forces its consequence."""
        result = self.every_sample
        consequence = self.clauses.state[clause]
        for position in range(self.clauses.starts[clause], self.clauses.starts[clause + 1]):
            literal = self.clauses.literals[position]
            if literal != consequence:
                result &= self.values[literal ^ 1]
                if not result:
                    break
        return result

    def _examine(self, variable: int) -> None:
        literal = 2 * variable
        originals = self.clauses.originals
        covered = self._demand(literal, originals) | self._demand(literal + 1, originals)
        if covered == self.every_sample and self.local.determines(variable):
            self._define(literal + (self._defining(literal + 1) < self._defining(literal)))
        elif self.clauses.open_count[literal] == 0:
            self._default(literal + 1)
        elif self.clauses.open_count[literal + 1] == 0:
            self._default(literal)

    def _defining(self, literal: int) -> int:
        count = 0
        clause = self.clauses.first_forcing[literal]
        while clause >= 0:
            count += self.clauses.defining[clause]
            clause = self.clauses.next_forcing[clause]
        return count

    def _default(self, literal: int) -> None:
        clause = self.clauses.first_forcing[literal ^ 1]
        self.constant[literal] = clause < 0
        while clause >= 0:
            self.clauses.defining[clause] = 1
            clause = self.clauses.next_forcing[clause]
        self._define(literal ^ 1)

    def _define(self, literal: int) -> None:
        self._simulate(literal)
        self._append(literal)

    def _simulate(self, literal: int) -> None:
        word = self._demand(literal, self.clauses.count)
        self.values[literal] = word
        self.values[literal ^ 1] = word ^ self.every_sample
        self.clashes = word & self._demand(literal ^ 1, self.clauses.count)
        self.clashing = literal >> 1

    def _append(self, forced: int) -> None:
        clauses = self.clauses
        variable = forced >> 1
        self.level[variable] = self.depth
        self.constant_level[variable] = self.depth
        self.place[variable] = self.size
        self.forced[self.size] = forced
        self.size += 1
        self.steps += 1
        for literal in range(2 * variable, 2 * variable + 2):
            position = clauses.first_use[literal]
            while position >= 0:
                clause = clauses.owner[position]
                position = clauses.next_use[position]
                clauses.missing[clause] -= 1
                if not clauses.is_open(clause):
                    continue
                if self.constant[literal]:
                    self._satisfy(clause)
                elif clauses.missing[clause] == 1:
                    self._force(clause)

    def _satisfy(self, clause: int) -> None:
        self.clauses.satisfy(clause)
        for position in range(self.clauses.starts[clause], self.clauses.starts[clause + 1]):
            literal = self.clauses.literals[position]
            if self.clauses.open_count[literal] == 0:
                self._enqueue(literal >> 1)

    def _force(self, clause: int) -> None:
        position = self.clauses.starts[clause]
        while self.level[self.clauses.literals[position] >> 1] >= 0:
            position += 1
        self.clauses.close(clause, self.clauses.literals[position])
        self.notice(clause)

    def _enqueue(self, variable: int) -> None:
        if self.level[variable] < 0 and not self.queued[variable]:
            self.queued[variable] = 1
            self.queue[self.queue_end] = variable
            self.queue_end = (self.queue_end + 1) % len(self.queue)
