"""What is left of a circuit once a move is substituted, and ways to decide it without SAT."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, compress
from random import Random

import numpy as np

from sqpl._containers.arrays import Vector
from sqpl._formula.aig import Aig
from sqpl._formula.simulation import ROW_BITS, rows_of, simulate, truth_table
from sqpl._formula.workspace import Workspace
from sqpl._refinement.matrix import Matrix, Reply, literals_of
from sqpl._sat.sweeping import swept

_MOST_TABLE_INPUTS = 28
_SMALL_GAME = 16  # With more inputs, a table takes longer than SAT solvers that are made for it.


@dataclass(frozen=True)
class Residual:
    """Input k + 1 of `aig` stands for node `inputs[k]` of a workspace, and `root` reads them all.

    A model is the set of those nodes that it makes true.
    """

    aig: Aig
    root: int
    inputs: list[int]

    @staticmethod
    def of(
        space: Workspace, clauses: list[list[int]], inputs: list[int], true: Sequence[int] = ()
    ) -> "Residual":
        """Copy clauses over the nodes `inputs`, with constants for the literals that are `true`."""
        copy = Workspace(np.zeros(len(inputs) + 1, dtype=np.int32))
        space.begin()
        space.bind_all(inputs, list(range(2, 2 * len(inputs) + 1, 2)))
        space.bind_all([literal >> 1 for literal in true], [~literal & 1 for literal in true])
        parts = [copy.any_of([space.rewrite(lit, copy, 0) for lit in clause]) for clause in clauses]
        return Residual(copy, copy.all_of(parts), inputs)._trimmed()

    def swept(self, effort: int) -> "Residual":
        ranks = np.zeros(self.aig.inputs + 1, dtype=np.int32)
        aig, [root] = swept(self.aig, [self.root], ranks, effort)
        return replace(self, aig=aig, root=root)._trimmed()

    def table_cost(self) -> float:
        """Return the operations on words that `best_move` takes."""
        if len(self.inputs) > _MOST_TABLE_INPUTS:
            return float("inf")
        return self.aig.size << max(0, len(self.inputs) - ROW_BITS)

    def best_move(self, blocks: Sequence[int] = ()) -> set[int] | None:
        """Try all assignments. Return a move that makes the root true, if there is one.

        The last inputs are later moves, by the opponent and the player in turn. `blocks` has the
        number of inputs for each.
        """
        own = len(self.inputs) - sum(blocks)
        padding = max(0, ROW_BITS - own)  # The rows of one word differ only in the move.
        table = truth_table(
            self.aig, self.root, [*range(own), *range(own + padding, len(self.inputs) + padding)]
        )
        for turn in reversed(range(len(blocks))):
            join = np.bitwise_or if turn & 1 else np.bitwise_and
            table = join.reduce(table.reshape(1 << blocks[turn], -1))
        row = first_row(table)
        return None if row is None else {self.inputs[k] for k in range(own) if row >> k & 1}

    def lucky_model(self, random: Random) -> set[int] | None:
        """Try random values of several densities, and the two corners.

        Models with few true inputs come first, since the copies at them have most in common.
        """
        inputs = random_words(random, len(self.inputs), 4)
        inputs[:, 0] &= inputs[:, 1] & inputs[:, 2] & ~1
        inputs[:, 3] |= inputs[:, 1] | inputs[:, 2] | 1
        row = first_row(rows_of(simulate(self.aig, inputs), [self.root])[0])
        if row is None:
            return None
        return {self.inputs[k] for k in np.flatnonzero(inputs[:, row >> 6] >> (row & 63) & 1)}

    def _trimmed(self) -> "Residual":
        is_read = self.aig.cone([self.root])[1 : self.aig.inputs + 1]
        inputs = list(compress(self.inputs, is_read))
        aig = Aig(len(inputs))
        [root] = aig.copy_from(self.aig, [self.root], [0, *(2 * k for k in accumulate(is_read))])
        return Residual(aig, root, inputs)


def is_small(matrix: Matrix) -> bool:
    return len(matrix.opposed) + len(matrix.deeper) <= _SMALL_GAME


def tabled_reply(matrix: Matrix, move: list[int]) -> Reply | None:
    """Play the rest of the game in all ways. Return a reply that beats the move, if one does."""
    level = matrix.space.level
    inputs = matrix.opposed + sorted(matrix.deeper, key=lambda node: level[node])
    residual = Residual.of(
        matrix.space, [[matrix.literal ^ 1]], inputs, literals_of(matrix.own, move)
    )
    turns = [level[node] - matrix.level for node in residual.inputs]
    true = residual.best_move([turns.count(turn) for turn in range(2, matrix.depth + 1)])
    return None if true is None else [int(node in true) for node in matrix.opposed]


def random_words(random: Random, rows: int, width: int) -> Vector:
    return np.frombuffer(bytearray(random.randbytes(8 * rows * width)), np.int64).reshape(-1, width)


def first_row(words: Vector) -> int | None:
    index = int(np.argmax(words != 0))
    word = int(words[index])
    return 64 * index + (word & -word).bit_length() - 1 if word else None
