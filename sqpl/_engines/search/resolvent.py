# cython: infer_types=True
"""A constraint under derivation, by Q-resolution on the reasons of its own literals.

Rules: resolve on an own variable; drop a foreign literal that precedes no own literal. Whether
two foreign literals may be merged is for the caller to check, with `clashes`.

Source: Kleine Büning, Karpinski and Flögel, "Resolution for Quantified Boolean Formulas" (1995).
"""

from sqpl._containers.arrays import filled
from sqpl._containers.stack import Stack
from sqpl._engines.search.codes import AXIOM, CHAIN, HEADER, PLAYER, PROOF, SIZE, USED
from sqpl._engines.search.proof import ProofLog
from sqpl._engines.search.relation import Relation
from sqpl._engines.search.store import Constraints
from sqpl._engines.search.trail import Trail


class Resolvent:
    """All own literals are false. Clear it before the trail shrinks.

    `signs[v]` has bit 0 for the positive literal and bit 1 for the negative. `in_block` and
    `in_level` count own literals. When none is left, `foreign` is not reduced any more: it then
    holds the winner's first move.
    """

    def __init__(self, trail: Trail, store: Constraints, proof: ProofLog, scheme: Relation) -> None:
        self.trail = trail
        self.store = store
        self.proof = proof
        self.scheme = scheme
        self.own = Stack()
        self.foreign = Stack()
        self.chain = Stack()
        self.player = 0
        self.deepest = 0
        self.reduced_to = 0  # No foreign literal is in a later block than this.
        self.steps = 0
        count = len(trail.block)
        self.signs = filled(count)
        self.place = filled(count)
        self.in_block = filled(count + 1)
        self.in_level = filled(count + 1)
        self.needed = filled(scheme.words)

    def load(self, constraint: int) -> int:
        self.player = self.store.cells.items[constraint + PLAYER]
        return self._absorb(constraint, 0)

    def load_axiom(self, player: int, literals: Stack) -> int:
        self.player = player
        self._log(self.proof.record(AXIOM, literals), 0)
        for index in range(literals.size):
            self._add(literals.items[index])
        return self._reduce()

    def resolve(self, variable: int) -> int:
        """Replace an own literal by the rest of its reason."""
        literal = self.own.items[self.place[variable]]
        last = self.own.pop()
        self.own.items[self.place[variable]] = last
        self.place[last >> 1] = self.place[variable]
        self.signs[variable] = 0
        self.in_block[self.trail.block[variable]] -= 1
        self.in_level[self.trail.level[variable]] -= 1
        self.steps += 1
        return self._absorb(self.trail.reason[variable], literal ^ 1)

    def clashes(self, literal: int) -> bool:
        """Say whether the literal's complement is here."""
        return self.signs[literal >> 1] & (2 - (literal & 1)) != 0

    def reduce_by_scheme(self) -> int:
        """Go beyond the reduction by prefix order, which every step makes."""
        scheme = self.scheme
        if scheme.is_prefix or self.foreign.size == 0:
            return 0
        for word in range(scheme.words):
            self.needed[word] = 0
        previous = 0
        for index in range(self.own.size):
            row = scheme.row[self.own.items[index] >> 1]
            if row != previous:
                previous = row
                for word in range(scheme.words):
                    self.needed[word] |= scheme.bits.items[row + word]
        kept = 0
        for index in range(self.foreign.size):
            literal = self.foreign.items[index]
            column = scheme.source[literal >> 1]
            if self.needed[column >> 4] >> (column & 15) & 1:
                self.foreign.items[kept] = literal
                kept += 1
            else:
                self.signs[literal >> 1] = 0
        self.foreign.size = kept
        return 0

    def lead_with(self, literal: int) -> int:
        """Make an own literal the first, for `save`."""
        first = self.own.items[0]
        self.own.items[self.place[literal >> 1]] = first
        self.place[first >> 1] = self.place[literal >> 1]
        self.own.items[0] = literal
        self.place[literal >> 1] = 0
        return 0

    def save(self, kind: int, partner: int) -> int:
        """Store the constraint, with `partner` in second place unless that is 0."""
        constraint = self.store.open(self.player, kind, self.record())
        for index in range(self.own.size):
            if self.own.items[index] != partner:
                self.store.append(constraint, self.own.items[index])
            if index == 0 and partner:
                self.store.append(constraint, partner)
        for index in range(self.foreign.size):
            if self.foreign.items[index] != partner:
                self.store.append(constraint, self.foreign.items[index])
        return constraint

    def record(self) -> int:
        return self.proof.record(CHAIN, self.chain)

    def clear(self) -> int:
        for index in range(self.own.size):
            variable = self.own.items[index] >> 1
            self.signs[variable] = 0
            self.in_block[self.trail.block[variable]] = 0
            self.in_level[self.trail.level[variable]] = 0
        for index in range(self.foreign.size):
            self.signs[self.foreign.items[index] >> 1] = 0
        self.own.size = 0
        self.foreign.size = 0
        self.chain.size = 0
        self.deepest = 0
        self.reduced_to = 0
        return 0

    def _absorb(self, constraint: int, pivot: int) -> int:
        cells = self.store.cells
        cells.items[constraint + USED] = self.store.clock
        self._log(cells.items[constraint + PROOF], pivot)
        front = constraint + HEADER
        for index in range(front, front + cells.items[constraint + SIZE]):
            literal = cells.items[index]
            if literal != pivot and not self.signs[literal >> 1] >> (literal & 1) & 1:
                self._add(literal)
        return self._reduce()

    def _add(self, literal: int) -> int:
        variable = literal >> 1
        block = self.trail.block[variable]
        if block & 1 != self.player:
            self.signs[variable] |= 1 << (literal & 1)
            self.reduced_to = max(self.reduced_to, block)
            return self.foreign.push(literal)
        if self.trail.fact[variable]:
            unit = self.trail.reason[variable]
            return self._log(self.store.cells.items[unit + PROOF], literal ^ 1)
        self.signs[variable] = 1 << (literal & 1)
        self.place[variable] = self.own.size
        self.in_block[block] += 1
        self.in_level[self.trail.level[variable]] += 1
        self.deepest = max(self.deepest, block)
        return self.own.push(literal)

    def _log(self, number: int, pivot: int) -> int:
        if self.proof.enabled:
            self.chain.push(number)
            self.chain.push(pivot)
        return 0

    def _reduce(self) -> int:
        if self.own.size == 0:
            return 0
        while self.in_block[self.deepest] == 0:
            self.deepest -= 1
        if self.reduced_to <= self.deepest:
            return 0
        kept = 0
        for index in range(self.foreign.size):
            literal = self.foreign.items[index]
            if self.trail.block[literal >> 1] < self.deepest:
                self.foreign.items[kept] = literal
                kept += 1
            else:
                self.signs[literal >> 1] = 0
        self.foreign.size = kept
        self.reduced_to = self.deepest
        return 0
