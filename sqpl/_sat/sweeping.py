# cython: infer_types=True
"""SAT sweeping: merge the gates that compute the same function.

Rule: simulation proposes pairs, and SAT proves each or gives a new pattern that tells them apart.
The proofs run on a copy in which the merges so far are made, so hashing finds the gates above a
merged pair equal without SAT.

Soundness: a gate is replaced only by an earlier one that is proved equal and reads no input of a
higher rank, so a strategy still reads only what it may.

Source: Mishchenko, Chatterjee, Jiang and Brayton, "FRAIGs" (2005).
"""

from collections.abc import Sequence
from random import Random

import numpy as np

from sqpl._containers.arrays import Ints, Vector, filled, to_ints, to_vector
from sqpl._formula.aig import Aig, trimmed
from sqpl._formula.simulation import simulate
from sqpl._sat.encoder import Encoder
from sqpl._sat.solver import Sat

_RANDOM_WORDS = 4
_CONFLICTS = 50
_PATTERNS_AT_ONCE = 64
# A unit of effort is one node in a round of simulation, or one variable in a model.
_EFFORT_PER_CALL = 200
_EFFORT_PER_LOADED_NODE = 30
_FEWEST_ROUNDS = 8
# A model assigns all that was ever loaded, so a solver is replaced once its calls have cost this
# many times as much as loading it.
_SOLVER_LIFE = 4

# In place of a literal that a gate equals.
_UNDECIDED = -1
_TOO_HARD = -2


def swept(aig: Aig, roots: Sequence[int], ranks: Vector, effort: int) -> tuple[Aig, list[int]]:
    """Return a graph over the same inputs with only what the roots read, and their literals."""
    aig, roots = trimmed(aig, roots)
    if not aig.gate_count() or aig.size * _FEWEST_ROUNDS > effort:
        return aig, roots
    return trimmed(*_Sweep(aig, ranks, effort).merged(roots))


class _Sweep:
    """`equal[node]` is an earlier literal of `aig`, and `image[node]` a literal of `copy`."""

    def __init__(self, aig: Aig, ranks: Vector, effort: int) -> None:
        self.aig = aig
        self.copy = Aig(aig.inputs)
        self.ranks = aig.highest(ranks)
        self.effort = effort
        self.equal = filled(aig.size, _UNDECIDED)
        self.image = to_ints(2 * np.arange(aig.size))
        self.encoder = Encoder(self.copy, Sat("bounded"))
        self.solver_effort = 0
        self.random = Random(0)
        # Each node's value when all inputs are false, so that complements get one signature.
        self.phases = to_ints(simulate(aig, np.zeros((aig.inputs, 1), dtype=np.int64))[:, 0])
        self.signatures = np.zeros(aig.size, dtype=np.int64)
        self.table = filled(2 << int(aig.size).bit_length())
        # The next patterns to simulate, as a bit in each of eight bytes for every input.
        self.patterns = bytearray(self.random.randbytes(8 * aig.inputs))
        self.pattern_count = 0

    def merged(self, roots: list[int]) -> tuple[Aig, list[int]]:
        for _ in range(_RANDOM_WORDS):
            self._simulate()
        while self._round():
            self._simulate()
        return self.copy, [self._image(root) for root in roots]

    def _simulate(self) -> None:
        """Hash the values under the patterns into the signatures, and draw random patterns."""
        words = np.frombuffer(self.patterns, dtype=np.int64).reshape(-1, 1)
        signatures = np.asarray(self.signatures)
        signatures += simulate(self.aig, words)[:, 0] ^ to_vector(self.phases)
        signatures ^= signatures >> 29 & (1 << 35) - 1
        signatures *= 0x2545F4914F6CDD1D
        self.patterns = bytearray(self.random.randbytes(8 * self.aig.inputs))
        self.pattern_count = 0
        self.effort -= self.aig.size

    def _round(self) -> bool:
        """Copy the gates from the inputs up. Return whether there are new patterns to simulate."""
        to_vector(self.table).fill(-1)
        for node in range(self.aig.inputs + 1):
            self._first_alike(node)
        for node in range(self.aig.inputs + 1, self.aig.size):
            if self.equal[node] < 0:
                left = self._image(self.aig.left[node])
                self.image[node] = self.copy.conjoin(left, self._image(self.aig.right[node]))
                if self.effort > 0:
                    self._compare(node, self._first_alike(node))
                if self.pattern_count == _PATTERNS_AT_ONCE and self.effort > 0:
                    return True
            if self.equal[node] >= 0:
                self.image[node] = self._image(self.equal[node])
        return self.pattern_count > 0 and self.effort > 0

    def _image(self, literal: int) -> int:
        return self.image[literal >> 1] ^ (literal & 1)

    def _first_alike(self, node: int) -> int:
        """Return the first node of this round with the same signature, which may be this one."""
        mask = len(self.table) - 1
        slot: int = (self.signatures[node] >> 32) & mask
        while self.table[slot] >= 0:
            if self.signatures[self.table[slot]] == self.signatures[node]:
                return self.table[slot]
            slot = (slot + 1) & mask
        self.table[slot] = node
        return node

    def _compare(self, node: int, earlier: int) -> None:
        if earlier == node or self.ranks[earlier] > self.ranks[node]:
            return
        literal = 2 * earlier + ((self.phases[node] ^ self.phases[earlier]) & 1)
        if self.image[node] == self._image(literal):
            self.equal[node] = literal
        elif self.equal[node] == _UNDECIDED:
            differ = self._can_differ(self.image[node], self._image(literal))
            if differ:
                self._add_pattern(self.encoder.sat.model(), self.encoder.numbers)
            else:
                self.equal[node] = _TOO_HARD if differ is None else literal

    def _can_differ(self, first: int, second: int) -> bool | None:
        if self.solver_effort > _SOLVER_LIFE * _EFFORT_PER_LOADED_NODE * self.encoder.sat.variables:
            self.encoder = Encoder(self.copy, Sat("bounded"))
            self.solver_effort = 0
            self.effort -= _EFFORT_PER_CALL + self.copy.size // 64
        sat = self.encoder.sat
        loaded = sat.variables
        one, other = self.encoder.literal(first), self.encoder.literal(second)
        self.effort -= _EFFORT_PER_LOADED_NODE * (sat.variables - loaded)
        for sign in 1, -1:
            answer = sat.solve_within(_CONFLICTS, [sign * one, -sign * other])
            visited = sat.variables // (8 if answer is False else 1)
            self.solver_effort += visited
            self.effort -= _EFFORT_PER_CALL + visited
            if answer is not False:
                return answer
            sat.add([-sign * one, sign * other])
        return False

    def _add_pattern(self, model: list[int], numbers: Ints) -> None:
        """Inputs that the solver has not loaded keep their random values."""
        bit = 1 << (self.pattern_count & 7)
        for index in range(self.aig.inputs):
            if numbers[index + 1]:
                place = 8 * index + (self.pattern_count >> 3)
                self.patterns[place] |= bit
                if model[numbers[index + 1] - 1] < 0:
                    self.patterns[place] ^= bit
        self.pattern_count += 1
        self.effort -= self.aig.inputs // 64
