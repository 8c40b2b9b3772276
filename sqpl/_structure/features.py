"""What a formula looks like, in a few numbers that do not depend on its names or its order."""

from dataclasses import dataclass

import numpy as np

from sqpl._formula.circuit import Circuit
from sqpl._steps.outcome import Qbf, size_of
from sqpl._structure.gates import recover

_LARGE = 1_000_000
_FEWEST_MOVES = 3
_WIDEST_MOVE = 32
_WIDEST_SQUARE = 6
_WIDEST_REPLY = 20
_SMALL_CIRCUIT = 20_000
_FEWEST_GATES = 0.2  # For each existential.


@dataclass(frozen=True)
class Features:
    """`size` counts literals, or the nodes of a circuit. A move is a universal block.

    `gates` counts the existentials that clauses define as gates, and `innermost` those that come
    after the last move.
    """

    is_circuit: bool
    is_nested: bool
    size: int
    universals: int
    existentials: int
    gates: int
    outermost: int
    innermost: int
    moves: int
    widest_move: int
    last_move: int

    @staticmethod
    def of(formula: Qbf) -> "Features":
        blocks = np.bincount(formula.levels[1:], minlength=1)
        moves = blocks[1::2].tolist()
        return Features(
            is_circuit=isinstance(formula, Circuit),
            is_nested=isinstance(formula, Circuit) and bool(formula.tree),
            size=size_of(formula),
            universals=sum(moves),
            existentials=int(blocks[::2].sum()),
            gates=0 if isinstance(formula, Circuit) else len(recover(formula).gates.outputs),
            outermost=int(blocks[0]),
            innermost=int(blocks[-1]) if len(blocks) % 2 else 0,
            moves=len(moves),
            widest_move=max(moves, default=0),
            last_move=moves[-1] if moves else 0,
        )

    def is_large(self) -> bool:
        return self.size > _LARGE

    def has_gates(self) -> bool:
        return self.gates > _FEWEST_GATES * self.existentials

    def is_forall_exists(self) -> bool:
        return self.moves == 0 or (self.moves == 1 and not self.outermost)

    def is_defined(self) -> bool:
        """Whether it is ∃∀∃ or ∀∃, with only gates in the last block."""
        return self.moves == 1 and 0 < self.innermost <= self.gates

    def is_shallow_circuit(self) -> bool:
        return self.is_circuit and self.moves == 1

    def has_few_replies(self) -> bool:
        """Whether it is a small circuit in which all that follows the first block can be tried."""
        is_small = self.is_circuit and self.size < _SMALL_CIRCUIT and not self.is_nested
        is_narrow = self.universals + self.innermost <= _WIDEST_REPLY
        return is_small and is_narrow and self.moves == 1 and self.outermost > 0

    def is_game(self) -> bool:
        """Whether the universal player makes several narrow moves."""
        return self.moves >= _FEWEST_MOVES and self.widest_move <= _WIDEST_MOVE

    def is_board(self) -> bool:
        """Whether it is a game whose state follows from the moves, through gates.

        In a circuit, a small last move picks a square, whose history the last block then is.
        """
        if self.is_circuit:
            return self.is_game() and self.last_move <= _WIDEST_SQUARE
        return self.is_game() and self.existentials - self.gates <= _WIDEST_MOVE * self.moves

    def has_rules(self) -> bool:
        """Whether it is a game whose state is held by clauses that are no plain gates."""
        return self.is_game() and not self.is_circuit and not self.is_board()
