# cython: infer_types=True
"""Express a partly specified function by few gates over given signals.

Rule: a signal that is true on the whole on-set may be an operand of a conjunction. The other
operand then has to be false only on that part of the off-set where the first is true. The same
goes for the negated function, which gives disjunctions.

Source: Lee and De Micheli, "Heuristic Logic Resynthesis Algorithms at the Core of Peephole
Optimization" (TCAD 2023). Here operands are drawn at random, so that asking again gives others.
"""

from array import array

from sqpl._containers.arrays import Ints, filled
from sqpl._containers.stack import Stack

MOST_GATES = 4
_MOST_PAIRED = 40
_TRIES = 3


class Improver:
    """Signal n is row n of `words`. Rows 2k and 2k + 1 of `sets` are depth k's off- and on-set.

    A result is a chain: the function is `signs[0] ^ (operands[0] & (signs[1] ^ (operands[1] & ...`,
    which ends with `operands[gates]` alone.
    """

    def __init__(self, width: int, seed: int) -> None:
        self.width = width
        self.words = array("q", [0])
        self.sets = array("q", [0]) * (2 * (MOST_GATES + 1) * width)
        self.divisors = Stack()
        self.covers = Stack()
        self.operands = filled(MOST_GATES + 1)
        self.signs = filled(MOST_GATES + 1)
        self.gates = 0
        self.state = seed % 2147483646 + 1

    def below(self, bound: int) -> int:
        """Return a random number, by Park and Miller's generator."""
        self.state = self.state * 48271 % 2147483647
        return self.state % bound

    def find(self, words: Ints, most_gates: int, fewest_gates: int) -> bool:
        self.words = words
        self.covers.size = 0
        return self._find(0, most_gates, fewest_gates)

    def _find(self, depth: int, most: int, fewest: int) -> bool:
        covers, first = self.covers, self.below(2)
        start = covers.size
        self._collect(2 * depth + 1 - first)
        middle = covers.size
        self._collect(2 * depth + first)
        end = covers.size
        found = (
            self._single(depth, first, start, middle)
            or self._single(depth, 1 - first, middle, end)
            or (
                most >= 1 >= fewest
                and (
                    self._pair(depth, first, start, middle)
                    or self._pair(depth, 1 - first, middle, end)
                )
            )
        )
        for _ in range(_TRIES if most > 1 and end > start else 0):
            if found:
                break
            position = start + self.below(end - start)
            self._narrow(depth, first if position < middle else 1 - first, covers.items[position])
            found = self._find(depth + 1, most - 1, fewest - 1)
        covers.size = start
        return found

    def _collect(self, row: int) -> None:
        """Push the literals that are true on a whole set, in random order."""
        covers, width, start = self.covers, self.width, self.covers.size
        for i in range(self.divisors.size):
            node = self.divisors.items[i]
            missed, met = 0, 0
            for k in range(width):
                missed |= self.sets[row * width + k] & ~self.words[node * width + k]
                met |= self.sets[row * width + k] & self.words[node * width + k]
                if missed and met:
                    break
            if not missed:
                covers.push(2 * node)
            if not met:
                covers.push(2 * node + 1)
        for i in range(start, min(covers.size, start + _MOST_PAIRED)):
            j = i + self.below(covers.size - i)
            covers.items[i], covers.items[j] = covers.items[j], covers.items[i]

    def _single(self, depth: int, sign: int, start: int, end: int) -> bool:
        """Take the lowest literal that will do, so a constant if possible."""
        best = -1
        for i in range(start, end):
            literal = self.covers.items[i]
            if (best < 0 or literal < best) and self._misses(2 * depth + sign, literal, literal):
                best = literal
        self.operands[depth] = best ^ sign
        self.gates = depth
        return best >= 0

    def _pair(self, depth: int, sign: int, start: int, end: int) -> bool:
        items = self.covers.items
        for i in range(start, min(end, start + _MOST_PAIRED)):
            for j in range(start, i):
                if self._misses(2 * depth + sign, items[i], items[j]):
                    self.signs[depth] = sign
                    self.operands[depth] = items[i]
                    self.operands[depth + 1] = items[j]
                    self.gates = depth + 1
                    return True
        return False

    def _misses(self, row: int, one: int, other: int) -> bool:
        """Whether the conjunction of two literals is false on a whole set."""
        for k in range(self.width):
            if self.sets[row * self.width + k] & self._word(one, k) & self._word(other, k):
                return False
        return True

    def _narrow(self, depth: int, sign: int, literal: int) -> None:
        width = self.width
        self.signs[depth] = sign
        self.operands[depth] = literal
        for k in range(width):
            off = self.sets[(2 * depth + sign) * width + k]
            self.sets[(2 * depth + 2) * width + k] = off & self._word(literal, k)
            self.sets[(2 * depth + 3) * width + k] = self.sets[(2 * depth + 1 - sign) * width + k]

    def _word(self, literal: int, k: int) -> int:
        return self.words[(literal >> 1) * self.width + k] ^ -(literal & 1)
