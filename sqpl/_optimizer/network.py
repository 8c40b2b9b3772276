# cython: infer_types=True
"""A simulated circuit that can tell what changes when one of its signals is inverted."""

from array import array

import numpy as np

from sqpl._containers.arrays import Ints, filled
from sqpl._formula.aig import Aig


class Network:
    """Node n has `width` entries from `n * width` on in `words`, and `flipped` if it `differs`."""

    def __init__(self, aig: Aig, width: int) -> None:
        self.aig = aig
        self.width = width
        self.words = array("q", [0]) * (aig.size * width)
        self.flipped = array("q", [0]) * (aig.size * width)
        self.differs = filled(aig.size)

    def rows(self) -> np.ndarray:
        return np.asarray(self.words).reshape(-1, self.width)

    def replace(self, aig: Aig) -> None:
        """Go over to another graph with the same inputs, and simulate it."""
        if aig.size > len(self.differs):
            inputs = self.rows()[: aig.inputs + 1]
            self.words = array("q", [0]) * (2 * aig.size * self.width)
            self.flipped = array("q", [0]) * (2 * aig.size * self.width)
            self.differs = filled(2 * aig.size)
            self.rows()[: aig.inputs + 1] = inputs
        self.aig = aig
        self.simulate()

    def simulate(self) -> None:
        for node in range(self.aig.inputs + 1, self.aig.size):
            self._conjoin(node, self.words, self.words, self.words)

    def feed(self, node: int, source: "Network", literal: int) -> None:
        """Give an input the values of another network's literal."""
        width, sign = self.width, -(literal & 1)
        for k in range(width):
            self.words[node * width + k] = source.words[(literal >> 1) * width + k] ^ sign

    def feed_flipped(self, node: int, source: "Network", literal: int) -> None:
        width, sign = self.width, -(literal & 1)
        self.differs[node] = source.differs[literal >> 1]
        for k in range(width if self.differs[node] else 0):
            self.flipped[node * width + k] = source.flipped[(literal >> 1) * width + k] ^ sign

    def flip(self, node: int) -> None:
        for lower in range(max(node, self.aig.inputs + 1)):
            self.differs[lower] = 0
        self.differs[node] = 1
        for k in range(node * self.width, (node + 1) * self.width):
            self.flipped[k] = ~self.words[k]
        self.propagate(max(node, self.aig.inputs) + 1)

    def propagate(self, start: int) -> None:
        """Carry the differences through the gates from this one on."""
        for node in range(start, self.aig.size):
            first = self.differs[self.aig.left[node] >> 1]
            second = self.differs[self.aig.right[node] >> 1]
            self.differs[node] = 0
            if first and second:
                self._conjoin(node, self.flipped, self.flipped, self.flipped)
            elif first:
                self._conjoin(node, self.flipped, self.flipped, self.words)
            elif second:
                self._conjoin(node, self.flipped, self.words, self.flipped)
            for k in range(node * self.width, (node + (first | second)) * self.width):
                if self.flipped[k] != self.words[k]:
                    self.differs[node] = 1
                    break

    def _conjoin(self, node: int, target: Ints, firsts: Ints, seconds: Ints) -> None:
        width, left, right = self.width, self.aig.left[node], self.aig.right[node]
        own, first, second = node * width, (left >> 1) * width, (right >> 1) * width
        one, other = -(left & 1), -(right & 1)
        for k in range(width):
            target[own + k] = (firsts[first + k] ^ one) & (seconds[second + k] ^ other)
