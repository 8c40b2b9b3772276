"""One player's goal, copied for each known play of the opponent.

Soundness: two copies share a block's variables exactly if the opponent's moves before that block
agree. So any winning strategy satisfies all copies, and a player who cannot has lost.
"""

from collections.abc import Iterator

import numpy as np

from sqpl._formula.workspace import Workspace
from sqpl._sat.polarity import PolarityEncoder
from sqpl._sat.solver import EscalatingSat

# One player's values, block by block.
Play = tuple[bytes, ...]


class Expansion:
    """The player owns the `blocks` whose level has this `parity`, and wants `goal` true.

    `plays` has for each play of the opponent the copies of the player's blocks.
    """

    def __init__(self, source: Workspace, goal: int, blocks: list[list[int]], parity: int) -> None:
        self.plays: dict[Play, list[list[int]]] = {}
        self._source = source
        self._goal = goal
        self._blocks = blocks
        self._parity = parity
        self._space = Workspace(np.array([0]))
        self._encoder = PolarityEncoder(self._space, EscalatingSat())
        self._copies: dict[Play, list[int]] = {}

    def add(self, play: Play) -> None:
        source, own = self._source, []
        source.begin()
        for level, block in enumerate(self._blocks):
            if level & 1 == self._parity:
                own.append(self._copy(block, play[: (level + 1) // 2]))
                values = [2 * node for node in own[-1]]
            else:
                values = list(play[level // 2])
            for node, value in zip(block, values, strict=True):
                source.bind(node, value)
        self.plays[play] = own
        self._encoder.require(source.rewrite(self._goal, self._space, 0))

    def is_lost(self) -> bool:
        return not self._encoder.sat.solve()

    def answers(self) -> Iterator[Play]:
        """Yield what the last model plays against each play, the newest first."""
        model, numbers = self._encoder.sat.model(), self._encoder.numbers
        for own in reversed(self.plays.values()):
            yield tuple(
                bytes([node in numbers and model[numbers[node] - 1] > 0 for node in block])
                for block in own
            )

    def _copy(self, block: list[int], seen: Play) -> list[int]:
        if seen not in self._copies:
            self._copies[seen] = [self._space.new_input(0) >> 1 for _ in block]
        return self._copies[seen]
