# cython: infer_types=True
"""Decision trees over sampled inputs, built as circuits.

Rule: split on the input that leaves the least Gini impurity, until the samples agree.

A set of samples is an integer with one bit for each, in the order in which they were added.

Source: Breiman, Friedman, Olshen and Stone, "Classification and Regression Trees" (1984).
"""

import struct
from array import array
from collections.abc import Sequence

from sqpl._containers.arrays import filled
from sqpl._containers.nesting import Call, run
from sqpl._formula.aig import FALSE, TRUE, Aig

_UNLIMITED = -1


class TreeLearner:
    """Bit k of `words[w][i]` is the value of node `inputs[i]` in sample `32 * w + k`."""

    def __init__(self, aig: Aig, inputs: list[int]) -> None:
        self.aig = aig
        self.inputs = inputs
        self.count = 0
        self.words: list[array[int]] = []
        self.high = filled(len(inputs))
        self.high_true = filled(len(inputs))
        self.trees: dict[tuple[int, int, int], int] = {}

    def add(self, sample: Sequence[int]) -> None:
        """Add a sample, which has 0 or 1 for each input."""
        if self.count & 31 == 0:
            self.words.append(array("I", [0]) * len(self.inputs))
        words = self.words[self.count >> 5]
        for index in range(len(words)):
            value = sample[index]
            words[index] |= value << (self.count & 31)
        self.count += 1

    def column(self, index: int) -> int:
        """Return the samples in which `inputs[index]` is true."""
        packed = struct.pack(f"<{len(self.words)}I", *[words[index] for words in self.words])
        return int.from_bytes(packed, "little")

    def fit(self, true: int, depth: int = _UNLIMITED) -> int:
        """Return a literal that holds in just the samples `true`.

        Where `depth` runs out, or no input tells the samples apart, the majority decides.
        """
        # From one call to the next most subtrees stay, so those of a few calls are remembered.
        if len(self.trees) > 8 * self.count:
            self.trees.clear()
        return run(self._tree(int("1" * self.count or "0", 2), true, depth))

    def _tree(self, samples: int, true: int, depth: int) -> Call[int]:
        if true in (0, samples):
            return TRUE if true else FALSE
        key = samples, true, depth
        if key not in self.trees:
            best = self._purest_split(samples, true) if depth else -1
            if best < 0:
                return TRUE if 2 * true.bit_count() > samples.bit_count() else FALSE
            column, depth = self.column(best), max(depth - 1, _UNLIMITED)
            then = yield self._tree(samples & column, true & column, depth)
            otherwise = yield self._tree(samples & ~column, true & ~column, depth)
            self.trees[key] = self.aig.ite(2 * self.inputs[best], then, otherwise)
        return self.trees[key]

    def _purest_split(self, samples: int, true: int) -> int:
        """Return an index into `inputs`, or -1 if each is constant on these samples."""
        self._count(samples, self.high)
        self._count(true, self.high_true)
        total = samples.bit_count()
        total_true = true.bit_count()
        best = -1
        least = float(total)
        for index in range(len(self.high)):
            high = self.high[index]
            if 0 < high < total:
                high_true = self.high_true[index]
                impurity = _impurity(high, high_true)
                impurity += _impurity(total - high, total_true - high_true)
                if impurity < least:
                    best, least = index, impurity
        return best

    def _count(self, samples: int, counts: "array[int]") -> None:
        """Count for each input the `samples` in which it is true."""
        for index in range(len(counts)):
            counts[index] = 0
        size = len(self.words)
        masks = struct.unpack(f"<{size}I", samples.to_bytes(4 * size, "little"))
        for position in range(size):
            mask = masks[position]
            if mask:
                words = self.words[position]
                for index in range(len(counts)):
                    counts[index] += _bit_count(words[index] & mask)


def _impurity(total: float, true: float) -> float:
    return true * (total - true) / total


def _bit_count(word: int) -> int:
    """Add up neighbouring fields of 1, 2, 4 and 8 bits, which compiles without a call."""
    word -= (word >> 1) & 0x55555555
    word = (word & 0x33333333) + ((word >> 2) & 0x33333333)
    word = (word + (word >> 4)) & 0x0F0F0F0F
    return (word * 0x01010101 >> 24) & 0x3F
