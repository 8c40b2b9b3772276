"""Guess the opponent's strategy from a batch of its replies.

Any function of the player's variables is a sound refinement, so a wrong guess costs only time. A
reply that equals some gate of the circuit in every sample becomes that gate. Others become small
decision trees over the inputs, grown by Gini impurity. A guess that still fits is kept, so that
successive batches can each get a part of the strategy right.

A signature has one bit for each sample.
"""

import numpy as np
from numpy.typing import NDArray

from sqpl._formula.aig import FALSE, TRUE
from sqpl._formula.workspace import Workspace

Signatures = NDArray[np.uint64]

_LARGEST_BATCH = 64
_DEEPEST_TREE = 7


class Learner:
    """Learns replies to the level 0 inputs `asked` of a goal."""

    def __init__(self, space: Workspace, goal: int, asked: list[int], batch: int) -> None:
        self._space = space
        self._goal = goal
        self._asked = asked
        self._batch = batch
        self._questions: list[list[int]] = []
        self._replies: list[list[int]] = []
        self._features: list[int] = []
        self._guesses: list[int] = []

    def observe(self, question: list[int], reply: list[int]) -> list[int] | None:
        """Record a sample. When the batch is full, return a function for each reply variable."""
        self._questions.append(question)
        self._replies.append(reply)
        if len(self._replies) < self._batch or not self._asked or not reply:
            return None
        self._guesses = self._learned()
        self._questions, self._replies = [], []
        self._batch = min(2 * self._batch, _LARGEST_BATCH)
        return self._guesses

    def _learned(self) -> list[int]:
        space = self._space
        if not self._features:
            self._features = [n for n in space.nodes_below(self._goal, 0) if space.level[n] == 0]
        everyone = (1 << len(self._replies)) - 1
        columns = _signatures(self._questions)
        signatures: dict[int, int] = {0: 0, **dict(zip(self._asked, columns.tolist(), strict=True))}

        def signature(literal: int) -> int:
            return signatures[literal >> 1] ^ (everyone if literal & 1 else 0)

        def simulate(nodes: list[int]) -> None:
            for node in nodes:
                if node not in signatures:
                    signatures[node] = signature(space.left[node]) & signature(space.right[node])

        simulate(self._features)
        alike = {}
        for node in reversed([0, *self._features]):
            alike[signatures[node]], alike[signatures[node] ^ everyone] = 2 * node, 2 * node + 1
        guesses = []
        for index, wanted in enumerate(_signatures(self._replies).tolist()):
            if self._guesses:
                simulate(space.nodes_below(self._guesses[index], 0))
            if self._guesses and signature(self._guesses[index]) == wanted:
                guesses.append(self._guesses[index])
            elif wanted in alike:
                guesses.append(alike[wanted])
            else:
                guesses.append(self._tree(columns, wanted, everyone, _DEEPEST_TREE))
        return guesses

    def _tree(self, columns: Signatures, wanted: int, samples: int, depth: int) -> int:
        total, true = samples.bit_count(), (wanted & samples).bit_count()
        if true in (0, total) or depth == 0:
            return TRUE if 2 * true > total else FALSE
        high = np.bitwise_count(columns & np.uint64(samples)).astype(np.float32)
        high_true = np.bitwise_count(columns & np.uint64(samples & wanted)).astype(np.float32)
        low, low_true = total - high, true - high_true
        impurity = high_true * (high - high_true) / np.maximum(high, 1)
        impurity += low_true * (low - low_true) / np.maximum(low, 1)
        best = int(np.argmin(np.where(high * low > 0, impurity, np.inf)))
        column = int(columns[best])
        then = self._tree(columns, wanted, samples & column, depth - 1)
        otherwise = self._tree(columns, wanted, samples & ~column, depth - 1)
        return self._space.ite(2 * self._asked[best], then, otherwise)


def _signatures(samples: list[list[int]]) -> Signatures:
    bits = np.array(samples, dtype=np.uint64) << np.arange(len(samples), dtype=np.uint64)[:, None]
    signatures: Signatures = bits.sum(axis=0, dtype=np.uint64)
    return signatures
