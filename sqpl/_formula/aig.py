"""The and-inverter graph that holds circuits, gate definitions and strategies.

Literals are AIGER's: 0 is false, 1 is true, `2 * node` is a node and `literal ^ 1` its negation.
Nodes 1..inputs are the inputs, so variable v of a formula is literal `2 * v`. Gates follow, each
after the nodes it reads, and no two gates are alike.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from sqpl._containers.arrays import Ints, Vector, filled, grown, to_ints, to_vector

FALSE = 0
TRUE = 1
_MOST_NODES = 1 << 30


def aig_literal(literal: int) -> int:
    """Return the graph's literal for a formula's signed literal."""
    return 2 * literal if literal > 0 else 1 - 2 * literal


class Aig:
    """`size` counts the nodes; gate g is the conjunction of `left[g]` and `right[g]`."""

    def __init__(self, inputs: int) -> None:
        self.inputs = inputs
        self.size = inputs + 1
        self.left = filled(self.size + 64)
        self.right = filled(self.size + 64)
        self.table = filled(128)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.inputs, *self.fanins())

    def gate_count(self) -> int:
        return self.size - self.inputs - 1

    def fanins(self) -> tuple[Vector, Vector]:
        """Return the left and right literal of every node; both are 0 for an input."""
        return to_vector(self.left)[: self.size], to_vector(self.right)[: self.size]

    def conjoin(self, first: int, second: int) -> int:
        if first < second:
            first, second = second, first
        if second == 0 or first == second ^ 1:
            return 0
        if second == 1 or first == second:
            return first
        if len(self.table) == 0:
            self._rehash()
        slot = self._slot(first, second)
        node = self.table[slot]
        if node == 0:
            node = self.size
            if node == len(self.left):
                self.left = grown(self.left, 2 * node)
                self.right = grown(self.right, 2 * node)
            self.left[node] = first
            self.right[node] = second
            self.table[slot] = node
            self.size += 1
            if 2 * (node - self.inputs) > len(self.table):
                self._rehash()
        return 2 * node

    def disjoin(self, first: int, second: int) -> int:
        return self.conjoin(first ^ 1, second ^ 1) ^ 1

    def ite(self, condition: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        if then == 1 or then == condition:
            return self.disjoin(condition, otherwise)
        if otherwise == 1 or otherwise == condition ^ 1:
            return self.disjoin(condition ^ 1, then)
        return self.disjoin(self.conjoin(condition, then), self.conjoin(condition ^ 1, otherwise))

    def xor(self, first: int, second: int) -> int:
        sign = (first ^ second) & 1
        return self.ite(first & ~1, second | 1, second & ~1) ^ sign

    def all_of(self, literals: Iterable[int]) -> int:
        """Conjoin in sorted order, so that equal sets give the same gate."""
        result = 1
        for literal in sorted(literals):
            result = self.conjoin(result, literal)
        return result

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of([literal ^ 1 for literal in literals]) ^ 1

    def conjoin_pairs(self, firsts: Ints, seconds: Ints) -> Ints:
        """Add gates that are numbered on from the inputs, and return each number's literal here.

        Each gate reads only lower numbers. Unlike here, gates may be alike or trivial.
        """
        image = to_ints(2 * np.arange(self.inputs + 1 + len(firsts)))
        for index in range(len(firsts)):
            first = firsts[index]
            second = seconds[index]
            image[self.inputs + 1 + index] = self.conjoin(
                image[first >> 1] ^ (first & 1), image[second >> 1] ^ (second & 1)
            )
        return image

    def multiplexer_condition(self, node: int) -> int:
        """Return c if the node is ¬(c ∧ x) ∧ ¬(¬c ∧ y), in that order, and otherwise 0."""
        first = self.left[node]
        second = self.right[node]
        if not first & second & 1 or self.left[first >> 1] == 0 or self.left[second >> 1] == 0:
            return 0
        one = self.left[second >> 1] ^ 1
        other = self.right[second >> 1] ^ 1
        condition = self.left[first >> 1]
        if condition != one and condition != other:
            condition = self.right[first >> 1]
        return condition if condition == one or condition == other else 0

    def other_fanin(self, literal: int, fanin: int) -> int:
        """Return what the gate of `literal` reads besides `fanin`."""
        return self.left[literal >> 1] ^ self.right[literal >> 1] ^ fanin

    def cone(self, roots: Sequence[int]) -> Ints:
        """Return a flag for each node: whether some root reads it."""
        needed = filled(self.size)
        for root in roots:
            needed[root >> 1] = 1
        for node in range(self.size - 1, self.inputs, -1):
            if needed[node]:
                needed[self.left[node] >> 1] = 1
                needed[self.right[node] >> 1] = 1
        return needed

    def copy_from(self, source: "Aig", roots: Sequence[int], values: Sequence[int]) -> list[int]:
        """Rebuild `roots` of `source` here, with literal `values[v]` in place of its input v."""
        needed = source.cone(roots)
        image = filled(source.size)
        for node in range(1, source.inputs + 1):
            if needed[node]:
                image[node] = values[node]
        for node in range(source.inputs + 1, len(needed)):
            if needed[node]:
                first = source.left[node]
                second = source.right[node]
                image[node] = self.conjoin(
                    image[first >> 1] ^ (first & 1), image[second >> 1] ^ (second & 1)
                )
        copies = []
        for root in roots:
            copies.append(image[root >> 1] ^ (root & 1))
        return copies

    def compose(self, source: "Aig", definitions: list[tuple[int, int]], values: list[int]) -> None:
        """For each (variable, literal of `source`) in turn, rebuild it here as `values[variable]`.

        A definition may read the variables defined before it, and those that never are.
        """
        image = filled(source.size, -1)
        image[0] = 0
        for variable, root in definitions:
            stack = [root >> 1]
            while stack:
                node = stack.pop()
                if image[node] >= 0:
                    continue
                first = source.left[node]
                second = source.right[node]
                if node <= source.inputs:
                    image[node] = values[node]
                elif image[first >> 1] < 0 or image[second >> 1] < 0:
                    stack += (node, first >> 1, second >> 1)
                else:
                    image[node] = self.conjoin(
                        image[first >> 1] ^ (first & 1), image[second >> 1] ^ (second & 1)
                    )
            values[variable] = image[root >> 1] ^ (root & 1)

    def evaluate(self, values: Ints) -> None:
        """Fill in 0 or 1 for each gate in `values`, which has an entry for every node."""
        for node in range(self.inputs + 1, self.size):
            first = self.left[node]
            second = self.right[node]
            values[node] = (values[first >> 1] ^ (first & 1)) & (values[second >> 1] ^ (second & 1))

    def split(self, roots: Sequence[int]) -> list[int]:
        """Return distinct literals with the conjunction of `roots`, none of them a conjunction."""
        seen = {1}
        conjuncts = []
        stack = list(roots)
        while stack:
            literal = stack.pop()
            if literal not in seen:
                seen.add(literal)
                if literal & 1 or literal >> 1 <= self.inputs:
                    conjuncts.append(literal)
                else:
                    stack += (self.left[literal >> 1], self.right[literal >> 1])
        return conjuncts

    def highest(self, ranks: Vector) -> Ints:
        """Return for each node the highest `ranks[v]` among the inputs v that it reads."""
        result = grown(to_ints(ranks), self.size)
        for node in range(self.inputs + 1, self.size):
            result[node] = max(result[self.left[node] >> 1], result[self.right[node] >> 1])
        return result

    def _slot(self, first: int, second: int) -> int:
        mask = len(self.table) - 1
        mixed = first
        mixed = mixed * 1103515245 + second
        mixed = ((mixed ^ (mixed >> 31)) & 0x7FFFFFFF) * 1640531527
        slot = (mixed >> 24) & mask
        node = self.table[slot]
        while node != 0 and (self.left[node] != first or self.right[node] != second):
            slot = (slot + 1) & mask
            node = self.table[slot]
        return slot

    def _rehash(self) -> None:
        slots = table_slots(self.inputs, self.size - self.inputs)
        self.table = filled(slots)
        for node in range(self.inputs + 1, self.size):
            self.table[self._slot(self.left[node], self.right[node])] = node


def table_slots(inputs: int, gates: int) -> int:
    """Return the size of a hash table that is at most half full.

    The table is made anew when it is half full. Until then, every literal must fit into 32 bits.
    """
    slots = 128
    while slots < 2 * gates:
        slots = 4 * slots if 4 * slots <= _MOST_NODES else 2 * slots
    if inputs + slots // 2 + 1 >= _MOST_NODES:
        raise MemoryError("the graph has too many nodes for literals of 32 bits")
    return slots


def trimmed(aig: Aig, roots: Sequence[int]) -> tuple[Aig, list[int]]:
    """Return a graph over the same inputs with only what the roots read, and their literals."""
    copy = Aig(aig.inputs)
    return copy, copy.copy_from(aig, roots, range(0, 2 * aig.inputs + 1, 2))


def _restored(inputs: int, lefts: Vector, rights: Vector) -> Aig:
    """Leave the hash table empty until a gate is added: most unpickled graphs are only read."""
    aig = Aig(0)
    aig.inputs = inputs
    aig.size = len(lefts)
    aig.left = to_ints(np.asarray(lefts))
    aig.right = to_ints(np.asarray(rights))
    aig.table = filled(0)
    return aig
