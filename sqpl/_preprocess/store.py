# cython: infer_types=True
"""The clauses being simplified, with occurrence lists and universal reduction.

Rule: a universal literal deeper than every existential of its clause is dropped. Every stored
clause is reduced, and a clause with no existential refutes the formula.

Soundness: the universal player sets that literal last, and makes it false if that matters. A
literal of an outermost block goes only with the refuting clause, which gives the first move.

Source: Kleine Büning, Karpinski and Flögel, "Resolution for Quantified Boolean Formulas" (1995).
"""

import numpy as np

from sqpl._containers.arrays import Ints, Mask, Vector, filled, grown, starts_of, to_ints, to_vector
from sqpl._containers.stack import Stack
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import closed_up
from sqpl._formula.views import Views
from sqpl._preprocess.trail import UndoStack


class Store:
    """Literal `2 * v` is variable v, and `literal ^ 1` is the negation.

    Clause c is `size[c]` entries of `arena` from `start[c]`. A removed clause has size 0, and its
    number is never used again. A literal is in `count[literal]` clauses; they are among the
    `listed[literal]` entries of `pool` from `first[literal]`, beside removed ones.

    `outer_universals` is the level of the original outermost block, while that is universal and
    still occurs, and otherwise -1. The trail must keep that block's refuting values. `marks` is
    scratch space that is all zero between uses.

    Changes leave work for the techniques: new or shorter clauses in `units` and `fresh`, literals
    that lost their last clause in `vanished`, and flags in `touched` (variables whose clauses
    changed), `thinned` (literals that lost a clause) and `untried` (new or shorter clauses).
    With `lists_thinned`, a literal is also pushed on `newly_thinned` when its flag is raised.
    Under dependency sets, `views` says who may read whom, and the levels only give an order.
    `uncharged_steps` counts the steps spent on changes that no technique's budget has covered yet.
    """

    def __init__(self, formula: Pcnf, refutes: bool = False, views: Views | None = None) -> None:
        """The formula must be cleaned. With `refutes`, the trail serves Herbrand functions too."""
        self.variables = formula.variable_count
        self.levels = to_ints(formula.levels)
        self.outer_universals = 1 if formula.outer_level == 1 else -1
        self.refuted = False
        self.trail = UndoStack(refutes)
        self.slots = self.clauses = self.literals = self.arena_used = 0
        self.arena = filled(len(formula.literals) + 16)
        self.start = filled(formula.clause_count + 16)
        self.size = filled(len(self.start))
        self.signature = filled(len(self.start))
        self.untried = filled(len(self.start))
        width = 2 * len(self.levels)
        codes = 2 * np.abs(formula.literals) + (formula.literals < 0)
        self.first = self.listed = self.room = self.pool = filled(0)
        self._lay_out(np.bincount(codes, minlength=width))
        self.count = filled(width)
        self.marks = filled(width)
        self.falsified = filled(width)
        self.thinned = filled(width, 1)
        self.touched = filled(len(self.levels), 1)
        self.draft, self.units, self.fresh, self.vanished = Stack(), Stack(), Stack(), Stack()
        self.lists_thinned = False
        self.newly_thinned = Stack()
        self.uncharged_steps = 0
        self.views = views
        self._load(to_ints(codes), to_ints(formula.starts))
        self.uncharged_steps = 0  # Loading is free.

    def level(self, literal: int) -> int:
        return self.levels[literal >> 1]

    def may_read(self, reader: int, literal: int) -> bool:
        """Say whether the function of one literal's variable may depend on the other."""
        if self.views is None:
            return self.level(literal) <= self.level(reader)
        return self.views.may_read(reader >> 1, literal >> 1)

    def is_recorded(self, universal: int) -> bool:
        """Say whether the trail must keep what the universal player does with this literal."""
        return self.trail.refutes or self.level(universal) == self.outer_universals

    def commit(self) -> None:
        """Add the clause in `draft`, which names no variable twice, and empty the draft."""
        length = self.draft.size
        self.draft.size = 0
        deepest = -1
        for i in range(length):
            level = self.level(self.draft.items[i])
            if not level & 1 and level > deepest:
                deepest = level
        if deepest < 0:
            self._refute(length)
            return
        self.uncharged_steps += 10 * length  # Dear, so that budgets bound the memory too.
        self._make_room(length)
        clause = self.slots
        self.slots += 1
        self.start[clause] = self.arena_used
        for i in range(length):
            literal = self.draft.items[i]
            if self.level(literal) <= deepest:
                self.arena[self.arena_used] = literal
                self.arena_used += 1
                self.count[literal] += 1
                self._list(literal, clause)
        self.size[clause] = self.arena_used - self.start[clause]
        if self.trail.refutes and self.size[clause] < length:
            self._record_reduction(clause, length, deepest)
        self.clauses += 1
        self.literals += self.size[clause]
        self._announce(clause)

    def remove(self, clause: int) -> None:
        for i in range(self.start[clause], self.start[clause] + self.size[clause]):
            self._uncount(self.arena[i])
        self.clauses -= 1
        self.literals -= self.size[clause]
        self.size[clause] = 0

    def shorten(self, clause: int, dropped: int) -> None:
        """Drop a literal. The clause may be replaced by one with a new number."""
        begin = self.start[clause]
        end = begin + self.size[clause]
        deepest = -1
        place = begin
        self.uncharged_steps += 2 * self.size[clause]
        for i in range(begin, end):
            if self.arena[i] == dropped:
                place = i
            elif self.level(self.arena[i]) > deepest:
                deepest = self.level(self.arena[i])
        self.arena[place] = self.arena[end - 1]
        self.arena[end - 1] = dropped
        if deepest & 1 or not self._unlist(dropped, clause):
            for i in range(begin, end - 1):
                self.draft.push(self.arena[i])
            self.commit()
            self.remove(clause)
        else:
            self.size[clause] -= 1
            self.literals -= 1
            self._uncount(dropped)
            self._announce(clause)

    def scan(self, literal: int) -> int:
        """Return where the literal's list ends in `pool`. It holds few removed clauses."""
        begin = self.first[literal]
        if self.listed[literal] > self.count[literal] + (self.count[literal] >> 3):
            kept = begin
            for i in range(begin, begin + self.listed[literal]):
                if self.size[self.pool[i]]:
                    self.pool[kept] = self.pool[i]
                    kept += 1
            self.listed[literal] = kept - begin
        return begin + self.listed[literal]

    def gather(self, literal: int, clauses: Stack) -> None:
        """Fill `clauses` with those of the literal, for a loop that changes the store."""
        clauses.size = 0
        for i in range(self.first[literal], self.scan(literal)):
            if self.size[self.pool[i]]:
                clauses.push(self.pool[i])

    def mark(self, clause: int, value: int) -> None:
        for i in range(self.start[clause], self.start[clause] + self.size[clause]):
            self.marks[self.arena[i]] = value

    def new_variable(self, level: int) -> int:
        self.variables += 1
        if self.variables == len(self.levels):
            self.levels = grown(self.levels, 2 * self.variables)
            self.touched = grown(self.touched, 2 * self.variables)
            width = 4 * self.variables
            self.count = grown(self.count, width)
            self.marks = grown(self.marks, width)
            self.falsified = grown(self.falsified, width)
            self.thinned = grown(self.thinned, width, 1)
            self.first = grown(self.first, width)
            self.listed = grown(self.listed, width)
            self.room = grown(self.room, width)
        self.levels[self.variables] = level
        return self.variables

    def counts(self) -> Vector:
        """Return a row for each variable: its positive and negative occurrences."""
        return to_vector(self.count).reshape(-1, 2)

    def active(self) -> Mask:
        """Return whether each variable occurs."""
        counts = self.counts()
        occurs: Mask = (counts[:, 0] | counts[:, 1]) != 0
        return occurs

    def universals(self) -> Vector:
        return np.flatnonzero(self.active() & (to_vector(self.levels) % 2 == 1))

    def merge_blocks(self) -> None:
        """Join the neighbours of blocks that no longer occur.

        No later step names a variable that has gone, so no function made from them reads one.
        """
        if self.views is not None:
            return
        active = np.flatnonzero(self.active())
        levels = to_vector(self.levels)
        before = levels[active]
        if not (before == 1).any():
            self.outer_universals = -1
        after = closed_up(np.append(np.int32(0), before))[1:]
        if (after != before).any():
            levels[active] = after
            self.touch_all()
            to_vector(self.thinned).fill(1)

    def touch_all(self) -> None:
        to_vector(self.touched).fill(1)

    def collect_garbage(self) -> None:
        """Free the space of removed clauses, if they take most of it."""
        if self.arena_used < 3 * self.literals:
            return
        self._lay_out(to_vector(self.count))
        self.arena_used = 0
        for clause in range(self.slots):
            begin = self.start[clause]
            self.start[clause] = self.arena_used
            for i in range(begin, begin + self.size[clause]):
                self.arena[self.arena_used] = self.arena[i]
                self.arena_used += 1
                self._list(self.arena[i], clause)

    def export(self) -> tuple[Pcnf, Vector]:
        """Return the formula over the variables that occur, and the number here of each."""
        active = self.active()
        active[0] = True
        numbers = to_ints(np.cumsum(active) - 1)
        literals = filled(self.literals)
        place = 0
        for clause in range(self.slots):
            for i in range(self.start[clause], self.start[clause] + self.size[clause]):
                number = numbers[self.arena[i] >> 1]
                literals[place] = -number if self.arena[i] & 1 else number
                place += 1
        sizes = to_vector(self.size)
        levels = closed_up(to_vector(self.levels)[active])
        formula = Pcnf(levels, to_vector(literals), starts_of(sizes[sizes > 0]))
        return formula, np.flatnonzero(active)

    def _load(self, literals: Ints, starts: Ints) -> None:
        for clause in range(len(starts) - 1):
            for i in range(starts[clause], starts[clause + 1]):
                self.draft.push(literals[i])
            self.commit()
        for literal in range(2, len(self.count)):
            if not self.count[literal]:
                self.vanished.push(literal)

    def _record_reduction(self, clause: int, length: int, deepest: int) -> None:
        for i in range(self.start[clause], self.start[clause] + self.size[clause]):
            self.trail.entries.push(self.arena[i])
        for i in range(length):
            if self.level(self.draft.items[i]) > deepest:
                self.trail.entries.push(self.draft.items[i])
        self.trail.reduce(length - self.size[clause])

    def _refute(self, length: int) -> None:
        if not self.refuted:
            self.refuted = True
            for i in range(length):
                if self.is_recorded(self.draft.items[i]):
                    self.trail.falsify(self.draft.items[i])

    def _announce(self, clause: int) -> None:
        signature = 0
        for i in range(self.start[clause], self.start[clause] + self.size[clause]):
            signature |= 1 << ((self.arena[i] >> 1) % 31)
            self.touched[self.arena[i] >> 1] = 1
        self.signature[clause] = signature
        self.untried[clause] = 1
        if self.size[clause] == 1:
            self.units.push(clause)
        else:
            self.fresh.push(clause)

    def _uncount(self, literal: int) -> None:
        self.count[literal] -= 1
        self.touched[literal >> 1] = 1
        if self.lists_thinned and not self.thinned[literal]:
            self.newly_thinned.push(literal)
        self.thinned[literal] = 1
        if not self.count[literal]:
            self.vanished.push(literal)

    def _make_room(self, length: int) -> None:
        if self.arena_used + length > len(self.arena):
            self.arena = grown(self.arena, 2 * (self.arena_used + length))
        if self.slots == len(self.start):
            self.start = grown(self.start, 2 * self.slots)
            self.size = grown(self.size, 2 * self.slots)
            self.signature = grown(self.signature, 2 * self.slots)
            self.untried = grown(self.untried, 2 * self.slots)

    def _lay_out(self, counts: Vector) -> None:
        """Make empty occurrence lists with room for `counts` clauses."""
        starts = starts_of(counts)
        self.first = to_ints(starts[: len(counts)])
        self.room = to_ints(counts)
        self.listed = filled(len(counts))
        self.pool_used = int(starts[len(counts)])
        self.pool = filled(self.pool_used + (self.pool_used >> 1) + 16)

    def _list(self, literal: int, clause: int) -> None:
        listed = self.listed[literal]
        if listed == self.room[literal]:
            room = 2 * listed + 4
            if self.pool_used + room > len(self.pool):
                self.pool = grown(self.pool, 2 * (self.pool_used + room))
            for i in range(listed):
                self.pool[self.pool_used + i] = self.pool[self.first[literal] + i]
            self.first[literal] = self.pool_used
            self.room[literal] = room
            self.pool_used += room
        self.pool[self.first[literal] + listed] = clause
        self.listed[literal] = listed + 1

    def _unlist(self, literal: int, clause: int) -> bool:
        """Take a clause off a list, unless finding it would cost more than replacing it."""
        last = self.first[literal] + self.listed[literal] - 1
        for back in range(min(self.listed[literal], 16 * self.size[clause])):
            if self.pool[last - back] == clause:
                self.pool[last - back] = self.pool[last]
                self.listed[literal] -= 1
                return True
        return False
