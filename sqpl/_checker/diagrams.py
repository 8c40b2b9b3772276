# cython: infer_types=True
"""Evaluate a graph gate by gate on binary decision diagrams.

These are not the symbolic engine's, so that one mistake cannot make a wrong strategy and pass it.

Source: Brace, Rudell and Bryant, "Efficient Implementation of a BDD Package" (DAC 1990).
"""

from collections.abc import Sequence
from statistics import median
from typing import cast

import numpy as np

from sqpl._containers.arrays import Ints, filled, to_vector
from sqpl._formula.aig import Aig

_FEWEST_NODES = 1 << 16
_MOST_NODES = 1 << 23
_MOST_STEPS_PER_GATE = 1 << 25
_FULL = -1
_BOTTOM = 1 << 30


class Diagrams:
    """Edge 0 is false, `2 * node` is a node and `edge ^ 1` its negation. No low edge is negated.

    Nearly all time goes into waiting for memory, so what is read together lies together: `nodes`
    has a level, a low edge and a high edge for each node, and `cache` has triples of two edges and
    their conjunction. `capacity` is a power of two.
    """

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.size = 1
        self.steps = 0
        self.nodes = _zeros(3 * capacity)
        self.nodes[0] = _BOTTOM
        self.table = _zeros(2 * capacity)
        self.cache = _zeros(3 * capacity // 4)

    def level(self, edge: int) -> int:
        return self.nodes[3 * (edge >> 1)]

    def child(self, edge: int, value: int) -> int:
        return self.nodes[3 * (edge >> 1) + 1 + value] ^ (edge & 1)

    def branch(self, edge: int, level: int, value: int) -> int:
        return self.child(edge, value) if self.level(edge) == level else edge

    def node(self, level: int, low: int, high: int) -> int:
        """A slot of `table` has a node and some bits of its hash, which rule most others out."""
        if low == high:
            return low
        sign = low & 1
        low, high = low ^ sign, high ^ sign
        hashed = _hashed(low + level, high)
        slot, mark = hashed & (2 * self.capacity - 1), hashed & -2 * self.capacity
        while self.table[slot]:
            node = self.table[slot] ^ mark
            if (
                node < self.capacity
                and self.nodes[3 * node] == level
                and self.nodes[3 * node + 1] == low
                and self.nodes[3 * node + 2] == high
            ):
                return 2 * node + sign
            slot = (slot + 1) & (2 * self.capacity - 1)
        if self.size == self.capacity:
            return _FULL
        node = self.size
        self.size += 1
        self.table[slot] = node | mark
        self.nodes[3 * node], self.nodes[3 * node + 1], self.nodes[3 * node + 2] = level, low, high
        return 2 * node + sign

    def row(self, first: int, second: int) -> int:
        """Return the place of two edges in a cache with a quarter as many rows as nodes."""
        return _hashed(first, second) & (self.capacity // 4 - 1)

    def conjoin(self, first: int, second: int) -> int:
        """Return `_FULL` once nodes or `steps` run out."""
        if first < second:
            first, second = second, first
        if second == 0 or first == second ^ 1:
            return 0
        if second == 1 or first == second:
            return first
        # These reads come before the cache's, so that the processor waits for all three at once.
        level = min(self.level(first), self.level(second))
        slot = 3 * self.row(first, second)
        if self.cache[slot] == first and self.cache[slot + 1] == second:
            return self.cache[slot + 2]
        self.steps -= 1
        if self.steps < 0:
            return _FULL
        f0, f1 = self.branch(first, level, 0), self.branch(first, level, 1)
        g0, g1 = self.branch(second, level, 0), self.branch(second, level, 1)
        low = self.conjoin(f0, g0)
        high = _FULL if low == _FULL else self.conjoin(f1, g1)
        if high == _FULL:
            return _FULL
        if low == f0 and high == f1:
            result = first
        elif low == g0 and high == g1:
            result = second
        else:
            result = self.node(level, low, high)
        if result != _FULL:
            self.cache[slot], self.cache[slot + 1], self.cache[slot + 2] = first, second, result
        return result

    def copy(self, source: "Diagrams", edge: int, copies: Ints) -> int:
        """`copies` has the edge here for each of the source's nodes that is copied already."""
        node = edge >> 1
        if node and not copies[node]:
            low = self.copy(source, source.child(2 * node, 0), copies)
            high = self.copy(source, source.child(2 * node, 1), copies)
            copies[node] = self.node(source.level(edge), low, high)
        return copies[node] ^ (edge & 1)


class Evaluation:
    """`image[node]` is a node's diagram, until the gate `last_reader[node]` is done."""

    def __init__(self, aig: Aig, goal: int, order: list[int]) -> None:
        self.aig = aig
        self.goal = goal
        self.order = order
        self.gate = aig.inputs + 1
        self.stuck_at = 0  # The gate at which the largest diagrams were last full.
        self.steps = 0
        self.freed = 0  # The number of nodes that have made room for others.
        self.last_reader = filled(aig.size)
        self.last_reader[goal >> 1] = aig.size
        self._find_last_readers()
        self.diagrams = Diagrams(max(_FEWEST_NODES, 2 << len(order).bit_length()))
        self.image = filled(aig.size)
        for level, node in enumerate(order):
            self.image[node] = self.diagrams.node(level, 0, 1)

    def is_done(self) -> bool:
        return self.gate > self.goal >> 1

    def nodes_made(self) -> int:
        return self.freed + self.diagrams.size

    def advance(self, steps: int) -> bool:
        """Work for about this many steps. Return False if the diagrams grow too large."""
        enough = self.steps + steps
        while self.steps < enough and self.gate <= self.goal >> 1:
            result = 0
            if self.last_reader[self.gate]:
                first, second = self.aig.left[self.gate], self.aig.right[self.gate]
                self.diagrams.steps = _MOST_STEPS_PER_GATE
                result = self.diagrams.conjoin(self._edge(first), self._edge(second))
                self.steps += 1 + _MOST_STEPS_PER_GATE - self.diagrams.steps
            if result == _FULL:
                return self.diagrams.steps >= 0 and self._make_room()
            self.image[self.gate] = result
            self.gate += 1
        return True

    def true_inputs(self) -> list[int] | None:
        """Return the inputs that are true on some path to the goal, or None if there is none."""
        edge, true = self._edge(self.goal), []
        while edge > 1:
            level = self.diagrams.level(edge)
            value = self.diagrams.branch(edge, level, 0) == 0
            true += [self.order[level]] * value
            edge = self.diagrams.branch(edge, level, value)
        return true if edge else None

    def _find_last_readers(self) -> None:
        for node in range(self.goal >> 1, self.aig.inputs, -1):
            if self.last_reader[node]:
                first, second = self.aig.left[node] >> 1, self.aig.right[node] >> 1
                self.last_reader[first] = max(self.last_reader[first], node)
                self.last_reader[second] = max(self.last_reader[second], node)

    def _edge(self, literal: int) -> int:
        return self.image[literal >> 1] ^ (literal & 1)

    def _make_room(self) -> bool:
        """Keep only the diagrams that are still needed. Return whether there is room to go on."""
        old = self.diagrams
        self.diagrams = Diagrams(min(2 * old.capacity, _MOST_NODES))
        copies = _zeros(old.size)
        for node in range(self.gate):
            if self.last_reader[node] >= self.gate:
                self.image[node] = self.diagrams.copy(old, self.image[node], copies)
        self.freed += old.size - self.diagrams.size
        is_stuck = self.stuck_at == self.gate and old.capacity == _MOST_NODES
        self.stuck_at = self.gate if old.capacity == _MOST_NODES else 0
        return 3 * self.diagrams.size <= 2 * self.diagrams.capacity and not is_stuck


def by_prefix(aig: Aig, goal: int, levels: Sequence[int]) -> list[int]:
    """Order the inputs as they are played. Within a block, put first what most gates depend on.

    So the address of a multiplexer comes before its data, and low digits before high ones.
    """
    is_needed, keys = to_vector(aig.cone([goal])), {}
    for node in _readers(aig, goal):
        depends = to_vector(aig.highest(np.arange(aig.inputs + 1) == node))
        keys[node] = levels[node], -np.count_nonzero(depends & is_needed)
    return sorted(keys, key=keys.__getitem__)


def by_depth(aig: Aig, goal: int) -> list[int]:
    """Put first what the highest gates read. A circuit made from diagrams gives their order."""
    depth = filled(aig.size)
    for node in range(aig.inputs + 1, aig.size):
        depth[node] = 1 + max(depth[aig.left[node] >> 1], depth[aig.right[node] >> 1])
    readers = _readers(aig, goal)
    typical = {node: median([depth[gate] for gate in readers[node]]) for node in readers}
    return sorted(readers, key=typical.__getitem__, reverse=True)


def _readers(aig: Aig, goal: int) -> dict[int, list[int]]:
    """Return the gates that read each input. The goal counts as its own reader."""
    readers = {goal >> 1: [goal >> 1]} if 0 < goal >> 1 <= aig.inputs else {}
    is_needed = to_vector(aig.cone([goal])) != 0
    for side in aig.fanins():
        gates = np.flatnonzero(is_needed & (side > 1) & (side >> 1 <= aig.inputs))
        for gate, node in zip(gates.tolist(), (side[gates] >> 1).tolist(), strict=True):
            readers.setdefault(node, []).append(gate)
    return readers


def _zeros(size: int) -> Ints:
    """numpy asks the system for huge pages, which make scattered reads far quicker."""
    return cast("Ints", np.zeros(size, dtype=np.intc).data)


def _hashed(first: int, second: int) -> int:
    mixed = first * 1103515245 + second * 1640531527
    return (mixed ^ mixed >> 23) & 0x3FFFFFFF
