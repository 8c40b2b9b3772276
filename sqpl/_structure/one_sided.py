# cython: infer_types=True
"""Find one-sided gates among the clauses that the full gates leave. `gates.py` has the rule.

Clauses are placed from the top of the circuit down: literal l is an output once all clauses with l
are placed and none with ¬l is.
"""

import numpy as np

from sqpl._containers.arrays import Ints, Vector, filled, to_ints
from sqpl._containers.buckets import Buckets
from sqpl._containers.stack import Stack
from sqpl._formula.pcnf import Pcnf
from sqpl._structure.patterns import ONE_SIDED, Gates, MayRead


class OneSided:
    """Literals are coded as in the and-inverter graph, except in the gates that are returned.

    Only a literal that may be an output has clauses in `occurrences` and a count in `unplaced`.
    """

    def __init__(self, rest: Pcnf, full: Gates, may_read: MayRead | None) -> None:
        fixed = rest.universal
        fixed[full.variables] = True
        fixed[np.abs(full.inputs)] = True
        variables = np.abs(rest.literals)
        codes, eligible = 2 * variables + (rest.literals < 0), ~fixed[variables]
        width = 2 * len(rest.levels)
        self.may_read = may_read
        self.levels = to_ints(rest.levels)
        self.literals = to_ints(codes)
        self.starts = to_ints(rest.starts)
        self.occurrences = Buckets(codes[eligible], rest.clause_of_literal()[eligible], width)
        self.unplaced = to_ints(np.bincount(codes[eligible], minlength=width))
        self.placed = filled(rest.clause_count)
        self.deepest = filled(rest.clause_count)
        self.exposed, self.used = Stack(), Stack()
        self.outputs, self.inputs, self.input_starts = Stack(), Stack(), Stack()
        self.input_starts.push(0)

    def gates(self, likelihoods: Vector) -> tuple[Gates, Vector]:
        """Return the gates, each after those that it reads, and their clauses.

        Units are surely constraints. After them, those with the highest likelihoods are tried.
        """
        self._place_all(to_ints(np.lexsort((-likelihoods, np.diff(self.starts) > 1))))
        outputs = self.outputs.vector()
        kinds = np.full(len(outputs), ONE_SIDED, dtype=np.int32)
        found = Gates(outputs, kinds, self.inputs.vector(), self.input_starts.vector())
        return found.at(np.flip(np.arange(len(outputs)))), self.used.vector()

    def _place_all(self, roots: Ints) -> None:
        for clause in range(len(roots)):
            for i in range(self.starts[clause], self.starts[clause + 1]):
                self.deepest[clause] = max(self.deepest[clause], self.levels[self.literals[i] >> 1])
        for i in range(len(roots)):
            if not self.placed[roots[i]]:
                self._place(roots[i])
            while self.exposed.size:
                self._try(self.exposed.pop())

    def _place(self, clause: int) -> None:
        self.placed[clause] = 1
        for i in range(self.starts[clause], self.starts[clause + 1]):
            literal = self.literals[i]
            if self.unplaced[literal]:
                self.unplaced[literal] -= 1
                if not self.unplaced[literal]:
                    self.exposed.push(literal)

    def _try(self, output: int) -> None:
        occurrences = self.occurrences
        begin, end = occurrences.starts[output ^ 1], occurrences.starts[(output ^ 1) + 1]
        if begin == end or self.unplaced[output ^ 1] < end - begin:
            return
        for i in range(begin, end):
            if self.deepest[occurrences.items[i]] > self.levels[output >> 1]:
                return
        first = self.inputs.size
        for i in range(begin, end):
            clause = occurrences.items[i]
            for j in range(self.starts[clause], self.starts[clause + 1]):
                if self.literals[j] != output ^ 1:
                    self.inputs.push(_signed(self.literals[j]))
            self.inputs.push(0)
        if self.may_read is not None and not self.may_read(
            _signed(output), self.inputs.vector()[first:].tolist()
        ):
            self.inputs.size = first
            return
        self.outputs.push(_signed(output))
        self.input_starts.push(self.inputs.size)
        for i in range(begin, end):
            self.used.push(occurrences.items[i])
            self._place(occurrences.items[i])


def _signed(literal: int) -> int:
    return -(literal >> 1) if literal & 1 else literal >> 1
