# cython: infer_types=True
"""Spell a trimmed proof out as single steps of Q-resolution, as a QRP trace has them.

The log names only the antecedents of each chain. Here every resolvent is written in full, and
every reduction is a step of its own: by the prefix after each resolution, and by the scheme at the
end of a chain, which is where the search makes them.
"""

import numpy as np

from sqpl._containers.arrays import Ints, filled, to_ints
from sqpl._containers.stack import Stack
from sqpl._engines.search.codes import AXIOM
from sqpl._engines.search.matrix import encoded
from sqpl._engines.search.proof import ProofLog
from sqpl._engines.search.relation import Relation
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.proof import Resolution

_NONE = -1


class Trace:
    """`step_of[k]` is the step that has the constraint with number k in the log."""

    def __init__(self, formula: Pcnf, proof: ProofLog, scheme: Relation, value: bool) -> None:
        self.proof = proof
        self.scheme = scheme
        self.player = int(value)
        self.block = to_ints(formula.levels)
        self.given_literals = to_ints(encoded(formula.literals))
        self.given_starts = to_ints(formula.starts)
        self.step_of = filled(proof.given + proof.kinds.size, _NONE)
        self.stamp = filled(2 * len(formula.levels), _NONE)
        self.literals = Stack()
        self.parents = Stack()
        self.starts = Stack()
        self.starts.push(0)

    def resolution(self) -> Resolution:
        for entry in range(self.proof.kinds.size):
            if self.proof.kinds.items[entry] != AXIOM:
                self._follow(entry)
        literals = self.literals.vector()
        # The search keeps terms negated.
        signed = np.where((literals & 1) == self.player, literals >> 1, -(literals >> 1))
        parents = self.parents.vector().reshape(-1, 2).copy()
        return Resolution(self.player == 1, signed, self.starts.vector().copy(), parents)

    def _follow(self, entry: int) -> int:
        cells = self.proof.cells
        first = self.proof.starts.items[entry]
        end = self.proof.starts.items[entry + 1]
        if first < end:
            step = self._step(cells.items[first])
            for index in range(first + 2, end, 2):
                other = self._step(cells.items[index])
                step = self._reduce(self._resolve(step, other, cells.items[index + 1] >> 1))
            if not self.scheme.is_prefix:
                step = self._reduce_by_scheme(step)
            self.step_of[self.proof.given + entry] = step
        return 0

    def _step(self, number: int) -> int:
        """Return a constraint's step. An axiom gets one when it is first used."""
        if self.step_of[number] == _NONE:
            entry = number - self.proof.given
            if entry < 0:
                self._axiom(self.given_literals, self.given_starts, number)
            else:
                self._axiom(self.proof.cells.items, self.proof.starts.items, entry)
            self.step_of[number] = self._reduce(self._close(_NONE, _NONE))
        return self.step_of[number]

    def _axiom(self, literals: Ints, starts: Ints, row: int) -> int:
        for index in range(starts[row], starts[row + 1]):
            self.literals.push(literals[index])
        return 0

    def _resolve(self, first: int, second: int, pivot: int) -> int:
        step = self.starts.size - 1
        for side in range(2):
            parent = second if side else first
            for index in range(self.starts.items[parent], self.starts.items[parent + 1]):
                literal = self.literals.items[index]
                if literal >> 1 != pivot and self.stamp[literal] != step:
                    self.stamp[literal] = step
                    self.literals.push(literal)
        return self._close(first, second)

    def _reduce(self, step: int) -> int:
        deepest = -1
        for index in range(self.starts.items[step], self.starts.items[step + 1]):
            block = self.block[self.literals.items[index] >> 1]
            if block & 1 == self.player:
                deepest = max(deepest, block)
        for index in range(self.starts.items[step], self.starts.items[step + 1]):
            if self.block[self.literals.items[index] >> 1] <= deepest:
                self.literals.push(self.literals.items[index])
        return self._close_reduction(step)

    def _reduce_by_scheme(self, step: int) -> int:
        for index in range(self.starts.items[step], self.starts.items[step + 1]):
            variable = self.literals.items[index] >> 1
            if self.block[variable] & 1 == self.player or self._is_needed(variable, step):
                self.literals.push(self.literals.items[index])
        return self._close_reduction(step)

    def _is_needed(self, foreign: int, step: int) -> bool:
        for index in range(self.starts.items[step], self.starts.items[step + 1]):
            other = self.literals.items[index] >> 1
            if self.block[other] & 1 == self.player and self.scheme.precedes(foreign, other):
                return True
        return False

    def _close_reduction(self, parent: int) -> int:
        """Like `_close`, but take the step back if it has dropped nothing."""
        first = self.starts.items[self.starts.size - 1]
        if self.literals.size - first < self.starts.items[parent + 1] - self.starts.items[parent]:
            return self._close(parent, _NONE)
        self.literals.size = first
        return parent

    def _close(self, first: int, second: int) -> int:
        """Make a step of the literals pushed since the last one."""
        self.parents.push(first)
        self.parents.push(second)
        self.starts.push(self.literals.size)
        return self.starts.size - 2
