# cython: infer_types=True
"""The winner's strategy from a long-distance Q-resolution proof.

Rule: replay the proof. Each reduction is an entry of a decision list: where the reduced clause
is false, the winner falsifies the literals that were dropped. A literal has a *phase*, the value
that satisfies it. That of a merged literal is a function: the phase in the parent that the pivot
leaves unsatisfied.

Soundness: the empty clause makes some entry fire. The first to fire falsifies the clause
before that reduction, and resolution alone leads there from an axiom, which is false too. Entries
and phases read only earlier blocks than the literals that they decide.

Terms are negated into clauses, and literals are numbered as in `Aig`.

Source: Balabanov, Jiang, Janota and Widl, "Efficient Extraction of QBF (Counter)models from
Long-Distance Resolution Proofs" (2015).
"""

from sqpl._containers.arrays import filled, to_ints
from sqpl._containers.stack import Stack
from sqpl._evidence.decision_list import DecisionList
from sqpl._formula.aig import Aig
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.outcome import Verdict

_ABSENT = -1


class Extraction:
    """The caller derives one clause at a time: it adds the antecedents, reduces and stores.

    A `pivot` is the literal to resolve on, as the added antecedent has it, or 0 for the first one.
    `is_sound` turns false once a variable is merged that comes before its pivot.
    """

    def __init__(self, formula: Pcnf, value: bool) -> None:
        count, levels = len(formula.levels), int(formula.levels.max()) + 1
        self.formula = formula
        self.loser = int(value)  # The parity of the loser's levels.
        self.level = to_ints(formula.levels)
        self.aig = Aig(formula.variable_count)
        self.is_sound = True
        self.lists = [DecisionList(self.aig) for _ in range(levels)]
        self.reductions = 0
        self.last_reduction = filled(levels)
        # The clause under derivation, and upper bounds on each player's levels in it.
        self.variables = Stack()
        self.phase = filled(count, _ABSENT)
        self.place = filled(count)
        self.in_level = filled(levels)
        self.deepest_loser = -1
        self.deepest_winner = -1
        # Clause k is `stored[starts[k]:starts[k + 1]]`, in pairs of a variable and its phase.
        self.stored = Stack()
        self.starts = Stack()
        self.starts.push(0)

    def add_literal(self, literal: int, pivot: int) -> int:
        return self._add(literal >> 1, ~literal & 1, pivot)

    def add_stored(self, number: int, pivot: int) -> int:
        for index in range(self.starts.items[number], self.starts.items[number + 1], 2):
            self._add(self.stored.items[index], self.stored.items[index + 1], pivot)
        return 0

    def reduce(self) -> int:
        """Drop the winner's literals that come after all of the loser's."""
        while self.deepest_loser >= 0 and self.in_level[self.deepest_loser] == 0:
            self.deepest_loser -= 2
        if self.deepest_winner <= self.deepest_loser:
            return 0
        self.deepest_winner = self.deepest_loser
        self.reductions += 1
        falsified = []
        for index in range(self.variables.size):
            variable = self.variables.items[index]
            if self.level[variable] <= self.deepest_loser:
                falsified.append(self.aig.xor(2 * variable, self.phase[variable]))
        condition = self.aig.all_of(falsified)
        for index in range(self.variables.size - 1, -1, -1):
            variable = self.variables.items[index]
            if self.level[variable] > self.deepest_loser:
                self._assign(variable, condition)
                self._remove(variable)
        return 0

    def store(self) -> int:
        """Return the clause's number, counted from 0, and begin the next clause."""
        for index in range(self.variables.size):
            variable = self.variables.items[index]
            self.stored.push(variable)
            self.stored.push(self.phase[variable])
            self.phase[variable] = _ABSENT
            self.in_level[self.level[variable]] = 0
        self.variables.size = 0
        self.deepest_loser = -1
        self.deepest_winner = -1
        self.starts.push(self.stored.size)
        return self.starts.size - 2

    def strategy(self) -> Verdict:
        """Return the certified verdict, once the empty clause is derived."""
        assert self.is_sound
        verdict = Verdict.blank(self.formula, self.loser == 1, certified=True)
        moves = []
        for entries in self.lists:
            moves += entries.functions()
        verdict.aig.compose(self.aig, moves, verdict.functions)
        return verdict

    def _add(self, variable: int, phase: int, pivot: int) -> int:
        level = self.level[variable]
        if variable == pivot >> 1:
            return self._remove(variable)
        if self.phase[variable] == _ABSENT:
            self.phase[variable] = phase
            self.place[variable] = self.variables.size
            self.variables.push(variable)
            self.in_level[level] += 1
            if level & 1 == self.loser:
                self.deepest_loser = max(self.deepest_loser, level)
            else:
                self.deepest_winner = max(self.deepest_winner, level)
        elif self.phase[variable] != phase:
            self.phase[variable] = self.aig.ite(pivot, self.phase[variable], phase)
            if level < self.level[pivot >> 1]:
                self.is_sound = False
        return 0

    def _remove(self, variable: int) -> int:
        assert self.phase[variable] != _ABSENT
        last = self.variables.pop()
        self.variables.items[self.place[variable]] = last
        self.place[last] = self.place[variable]
        self.phase[variable] = _ABSENT
        self.in_level[self.level[variable]] -= 1
        return 0

    def _assign(self, variable: int, condition: int) -> int:
        """Falsify a literal in the entry that the current reduction has in its level's list."""
        level = self.level[variable]
        entries = self.lists[level]
        if self.last_reduction[level] != self.reductions:
            self.last_reduction[level] = self.reductions
            entries.begin(condition)
        return entries.assign(variable, self.phase[variable] ^ 1)
