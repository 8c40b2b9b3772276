# cython: infer_types=True
"""Decide a position by its moves, and remember it.

Rule: list the moves of the outermost block that still matters, by splitting on its variables. If
one wins at once or by the table, so does the position. Otherwise search them, starting with the
one that leaves the least of the circuit: it ends the game, or spoils most of the other's chances.
Among moves that leave about as much, the one that has won most often goes first.
"""

from math import pow

from sqpl._containers.arrays import Vector, filled, to_ints
from sqpl._engines.game.residual import Residual
from sqpl._engines.game.settings import Settings
from sqpl._engines.game.table import PositionTable
from sqpl._steps.task import Task

OPEN = 2  # As the table says of a position that it lacks.
_MOST_NAMES = 1 << 16
_SPLITS_PER_REPORT = 4096
_HISTORY_POWER = 0.015  # So a move that wins twice as often may leave 1% more of the circuit.

Move = tuple[int, ...]


class Position:
    """A position that `move` leads to. `owner` is the value that the player to move there wants."""

    def __init__(self, residual: Residual, move: Move) -> None:
        self.first_hash = residual.first_hash
        self.second_hash = residual.second_hash
        self.size = residual.size
        self.move = move
        self.successors: list[Position] = []
        self.winning: Move = ()
        self.depth = self.cursor = self.owner = self.splits = 0

    def value(self) -> int:
        """It must have been searched to the end."""
        return self.owner if self.winning else 1 - self.owner


class GameSearch:
    """`order` lists the variables outermost first. A cursor is a place in it."""

    def __init__(
        self, residual: Residual, order: Vector, levels: Vector, settings: Settings, task: Task
    ) -> None:
        self.residual = residual
        self.order = to_ints(order)
        self.levels = to_ints(levels[order])
        self.phases = filled(len(order), 1)  # The signs of the latest quick wins.
        self.splits_per_position = settings.splits_per_position
        self.stats = task.stats
        self.table = PositionTable(task.memory // 2)
        self.wins: dict[Move, int] = {}
        self.tries: dict[Move, int] = {}
        self.splits = self.positions = self.splits_left = 0

    def value(self, cursor: int) -> int:
        """Return the value of the residual circuit, and leave that as it is."""
        outcome = self._known()
        if outcome != OPEN:
            return outcome
        return self.searched(cursor).value()

    def searched(self, cursor: int) -> Position:
        """Search the open position, and return it with a `winning` move if there is one."""
        top = Position(self.residual, ())
        self._expand(top, cursor)
        stack: list[Position] = []
        while True:
            if top.successors and not top.winning:
                following = top.successors.pop()
                outcome = self.table.get(following.first_hash, following.second_hash)
                if outcome == OPEN:
                    for literal in following.move:
                        self._split(literal)
                    self._expand(following, top.cursor)
                    stack.append(top)
                    top = following
                    continue
            else:
                outcome = self._remember(top)
                if not stack:
                    return top
                following, top = top, stack.pop()
                self.residual.undo(top.depth)
            _count(self.tries, following.move)
            if outcome == top.owner:
                top.winning = following.move

    def first_open(self, cursor: int) -> int:
        while not self.residual.matters(self.order[cursor]):
            cursor += 1
        return cursor

    def _known(self) -> int:
        residual = self.residual
        if not residual.is_open():
            return 0 if residual.conflict else 1
        return self.table.get(residual.first_hash, residual.second_hash)

    def _expand(self, position: Position, cursor: int) -> int:
        position.cursor = cursor = self.first_open(cursor)
        position.depth = self.residual.depth
        position.owner = 1 - (self.levels[cursor] & 1)
        position.splits = self.splits
        self.positions += 1
        self.splits_left = self.splits_per_position
        if not self._finds_win(position, (), cursor) and len(position.successors) > 1:
            position.successors.sort(key=self._cost)
            position.successors.reverse()
        return 0

    def _cost(self, successor: Position) -> float:
        name = _name(successor.move)
        tries_per_win: float = (2 + self.tries.get(name, 0)) / (1 + self.wins.get(name, 0))
        return successor.size * pow(tries_per_win, _HISTORY_POWER)

    def _finds_win(self, position: Position, start: Move, cursor: int) -> bool:
        """List the moves that begin with `start`, until one is known to win."""
        residual = self.residual
        depth = residual.depth
        self.splits_left -= 1
        phase = self.phases[cursor]
        for turn in range(2):
            literal = 2 * self.order[cursor] + (phase ^ turn)
            move = (*start, literal)
            self._split(literal)
            outcome = self._known()
            if outcome == position.owner:
                position.winning = move
            elif outcome == OPEN:
                following = self.first_open(cursor)
                if self.levels[following] == self.levels[cursor] and self.splits_left > 0:
                    self._finds_win(position, move, following)
                else:
                    position.successors.append(Position(residual, move))
            residual.undo(depth)
            if position.winning:
                self.phases[cursor] = literal & 1
                return True
        return False

    def _remember(self, position: Position) -> int:
        outcome = position.value()
        splits = self.splits - position.splits
        self.table.put(position.first_hash, position.second_hash, outcome, splits)
        if position.winning:
            _count(self.wins, position.winning)
        return outcome

    def _split(self, literal: int) -> int:
        self.splits += 1
        if self.splits % _SPLITS_PER_REPORT == 0:
            self.stats.set("progress", positions=self.positions, splits=self.splits)
        return self.residual.decide(literal)


def _count(counts: dict[Move, int], move: Move) -> None:
    if len(counts) >= _MOST_NAMES:
        counts.clear()
    name = _name(move)
    counts[name] = counts.get(name, 0) + 1


def _name(move: Move) -> Move:
    """What a move has to make false depends on the position, but what it makes true does not."""
    return tuple([literal for literal in move if not literal & 1]) or move
