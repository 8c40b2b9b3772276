# cython: infer_types=True
"""Find and-gates whose clauses all carry a few more literals, the guards.

Games are often written so: once the game is over, a guard holds and switches the rules off. The
output is then its gate while no guard holds, and otherwise a free choice.
"""

import numpy as np

from sqpl._containers.arrays import filled, to_ints
from sqpl._containers.buckets import Buckets
from sqpl._containers.stack import Stack
from sqpl._formula.pcnf import Pcnf
from sqpl._structure.patterns import GUARDED, Gates, Matches

_MOST_GUARDS = 3
_BASE_STEPS = 5_000_000
_STEPS_PER_LITERAL = 50


class GuardedMatcher:
    """Literals are coded as in the and-inverter graph, except in the gates that are returned.

    `inside[literal]` is the last long clause tried that has it. For an operand of that clause,
    `partner` has the side clause, if `trial_of` has the current trial.
    """

    def __init__(self, formula: Pcnf) -> None:
        codes, width = (
            2 * np.abs(formula.literals) + (formula.literals < 0),
            2 * len(formula.levels),
        )
        lengths = np.diff(formula.starts)
        is_short = np.repeat((lengths > 2) & (lengths <= 2 + _MOST_GUARDS), lengths)
        self.levels = to_ints(formula.levels)
        self.literals = to_ints(codes)
        self.starts = to_ints(formula.starts)
        self.sides = Buckets(codes[is_short], formula.clause_of_literal()[is_short], width)
        self.inside, self.partner, self.trial_of = filled(width, -1), filled(width), filled(width)
        self.trial = 0
        self.steps = _BASE_STEPS + _STEPS_PER_LITERAL * len(codes)
        self.outputs, self.kinds = Stack(), Stack()
        self.inputs, self.input_starts = Stack(), Stack()
        self.members, self.member_starts = Stack(), Stack()
        self.input_starts.push(0)
        self.member_starts.push(0)

    def matches(self) -> Matches:
        for clause in range(len(self.starts) - 1):
            self._try_clause(clause)
        outputs = self.outputs.vector()
        gates = Gates(
            outputs, self.kinds.vector(), self.inputs.vector(), self.input_starts.vector()
        )
        groups = np.full(len(outputs), -1, dtype=np.int32)
        return Matches(gates, groups, self.members.vector(), self.member_starts.vector())

    def _try_clause(self, clause: int) -> None:
        deepest = 0
        for i in range(self.starts[clause], self.starts[clause + 1]):
            self.inside[self.literals[i]] = clause
            deepest = max(deepest, self.levels[self.literals[i] >> 1])
        for i in range(self.starts[clause], self.starts[clause + 1]):
            output = self.literals[i]
            if self.levels[output >> 1] == deepest and not deepest & 1 and self.steps > 0:
                self._try_output(clause, output)

    def _try_output(self, clause: int, output: int) -> None:
        size, sides = self.starts[clause + 1] - self.starts[clause], self.sides
        if size < 3 or sides.count(output ^ 1) < size - 1 - _MOST_GUARDS:
            return
        self.trial += 1
        guards = size - 1
        for i in range(sides.starts[output ^ 1], sides.starts[(output ^ 1) + 1]):
            operand = self._only_stranger(sides.items[i], output ^ 1, clause)
            is_new = operand and self.trial_of[operand] != self.trial
            if is_new and self.inside[operand ^ 1] == clause:
                self.trial_of[operand], self.partner[operand] = self.trial, sides.items[i]
                guards -= 1
        if 0 < guards <= _MOST_GUARDS and guards < size - 1 and self._spares_operands(clause):
            self._offer(clause, output, guards)

    def _only_stranger(self, side: int, known: int, clause: int) -> int:
        """Return the one literal of `side`, besides `known`, that `clause` lacks, or else 0."""
        stranger = 0
        for i in range(self.starts[side], self.starts[side + 1]):
            self.steps -= 1
            if self.literals[i] != known and self.inside[self.literals[i]] != clause:
                if stranger:
                    return 0
                stranger = self.literals[i]
        return stranger

    def _spares_operands(self, clause: int) -> bool:
        """Whether all that the side clauses share with the long one is guards."""
        for i in range(self.starts[clause], self.starts[clause + 1]):
            if self.trial_of[self.literals[i] ^ 1] == self.trial:
                side = self.partner[self.literals[i] ^ 1]
                for j in range(self.starts[side], self.starts[side + 1]):
                    if self.trial_of[self.literals[j] ^ 1] == self.trial:
                        return False
        return True

    def _offer(self, clause: int, output: int, guards: int) -> None:
        """A side clause that lacks a guard says more than the gate, and so stays a constraint."""
        for i in range(self.starts[clause], self.starts[clause + 1]):
            if self.literals[i] != output and self.trial_of[self.literals[i] ^ 1] != self.trial:
                self.inputs.push(_signed(self.literals[i]))
        for i in range(self.starts[clause], self.starts[clause + 1]):
            if self.trial_of[self.literals[i] ^ 1] == self.trial:
                self.inputs.push(-_signed(self.literals[i]))
                side = self.partner[self.literals[i] ^ 1]
                if self.starts[side + 1] - self.starts[side] == 2 + guards:
                    self.members.push(side)
        self.members.push(clause)
        self.outputs.push(_signed(output))
        self.kinds.push(GUARDED + guards)
        self.input_starts.push(self.inputs.size)
        self.member_starts.push(self.members.size)


def _signed(literal: int) -> int:
    return -(literal >> 1) if literal & 1 else literal >> 1
