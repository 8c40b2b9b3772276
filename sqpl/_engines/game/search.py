# cython: infer_types=True
"""Decide a position by its moves, and remember it.

Rule: list the moves of the outermost block that still matters, by splitting on its variables. If
one wins at once or by the table, so does the position. Otherwise search them: first those that
leave far less of the circuit, since they end the game, and then those that have won most often.

Once only innermost existentials are left, each scenario is a SAT problem of its own.
"""

from sqpl._containers.arrays import Vector, filled, to_ints
from sqpl._engines.game.residual import Residual
from sqpl._engines.game.settings import Settings
from sqpl._steps.task import Stats

OPEN = 2
_SPLITS_PER_REPORT = 4096

Move = tuple[int, ...]


class Position:
    """`owner` is the value that the player to move wants, and `move` the one being tried."""

    def __init__(self, key: int, length: int, cursor: int, level: int) -> None:
        self.key = key
        self.length = length
        self.cursor = cursor
        self.level = level
        self.owner = 1 - (level & 1)
        self.move: Move = ()
        self.successors: list[tuple[int, int, Move]] = []  # Each with its size and key.


class GameSearch:
    """`order` lists the variables outermost first. A cursor is a place in it.

    `table` holds for a position's key its value and, if the player to move wins, how.
    """

    def __init__(
        self, residual: Residual, order: Vector, levels: Vector, settings: Settings, stats: Stats
    ) -> None:
        self.residual = residual
        self.order = to_ints(order)
        self.levels = to_ints(levels[order])
        self.phases = filled(len(order), 1)  # The signs of the latest quick wins.
        self.innermost = -1 if levels.max() & 1 else int(levels.max())
        self.settings = settings
        self.stats = stats
        self.table: dict[int, tuple[int, Move]] = {}
        self.wins: dict[Move, int] = {}
        self.splits = self.positions = self.splits_left = 0

    def value(self, cursor: int) -> int:
        """Return the value of the residual circuit, and leave that as it is."""
        stack: list[Position] = []
        outcome = self._known(cursor)
        while outcome == OPEN or stack:
            if outcome == OPEN:
                top = self._expanded(cursor)
                stack.append(top)
                outcome = top.owner if top.move else 1 - top.owner
            top = stack[len(stack) - 1]
            self.residual.undo(top.length)
            cursor = top.cursor
            if outcome != top.owner and top.successors:
                outcome = self._tried(top)
            else:
                self._remember(top, outcome)
                stack.pop()
        return outcome

    def first_open(self, cursor: int) -> int:
        while not self.residual.open_in(self.order[cursor]):
            cursor += 1
        return cursor

    def failing_scenario(self, cursor: int) -> int:
        """Set the innermost variables until all scenarios hold, and return 0, or else one's bit."""
        residual = self.residual
        while residual.is_open():
            cursor = self.first_open(cursor)
            scenarios = residual.open_in(self.order[cursor])
            scenario = scenarios ^ (scenarios & (scenarios - 1))
            if not self._satisfy(cursor, scenario):
                return scenario
        return 0

    def _satisfy(self, cursor: int, scenario: int) -> bool:
        residual = self.residual
        untried: list[tuple[int, int]] = []
        while residual.is_open() and cursor < len(self.order):
            if not residual.open_in(self.order[cursor]) & scenario:
                cursor += 1
                continue
            untried.append((residual.length, cursor))
            self._split(2 * self.order[cursor] + self.phases[cursor], scenario)
            while residual.conflict:
                if not untried:
                    return False
                length, cursor = untried.pop()
                residual.undo(length)
                self.phases[cursor] ^= 1
                self._split(2 * self.order[cursor] + self.phases[cursor], scenario)
        return True

    def _known(self, cursor: int) -> int:
        residual = self.residual
        if not residual.is_open():
            return 0 if residual.conflict else 1
        key = residual.key()
        entry = self.table.get(key)
        if entry is not None:
            return entry[0]
        if self.levels[self.first_open(cursor)] != self.innermost:
            return OPEN
        length = residual.length
        outcome = 0 if self.failing_scenario(cursor) else 1
        residual.undo(length)
        self.table[key] = outcome, ()
        return outcome

    def _expanded(self, cursor: int) -> Position:
        cursor = self.first_open(cursor)
        position = Position(self.residual.key(), self.residual.length, cursor, self.levels[cursor])
        self.positions += 1
        self.splits_left = self.settings.splits_per_position
        if not self._finds_win(position, (), cursor) and len(position.successors) > 1:
            largest = max(position.successors)[0]
            ranked = []
            for successor in position.successors:
                ends_game = 3 * successor[0] < 2 * largest
                ranked.append((ends_game, self.wins.get(successor[2], 0), successor))
            ranked.sort()
            position.successors = [entry[2] for entry in ranked]
        return position

    def _finds_win(self, position: Position, start: Move, cursor: int) -> bool:
        """List the moves that begin with `start`, until one is known to win."""
        residual = self.residual
        length = residual.length
        self.splits_left -= 1
        phase = self.phases[cursor]
        for turn in range(2):
            literal = 2 * self.order[cursor] + (phase ^ turn)
            move = (*start, literal)
            self._split(literal, residual.everywhere)
            outcome = self._known(cursor)
            if outcome == position.owner:
                position.move = move
            elif outcome == OPEN:
                following = self.first_open(cursor)
                if self.levels[following] == position.level and self.splits_left > 0:
                    self._finds_win(position, move, following)
                else:
                    position.successors.append((residual.size(), residual.key(), move))
            residual.undo(length)
            if position.move:
                self.phases[cursor] = literal & 1
                return True
        return False

    def _tried(self, position: Position) -> int:
        _, key, position.move = position.successors.pop()
        entry = self.table.get(key)
        if entry is not None:
            return entry[0]
        for literal in position.move:
            self._split(literal, self.residual.everywhere)
        return OPEN

    def _remember(self, position: Position, outcome: int) -> int:
        if len(self.table) >= self.settings.most_positions:
            self.table.clear()
            self.wins.clear()
        if outcome == position.owner:
            self.wins[position.move] = self.wins.get(position.move, 0) + 1
        self.table[position.key] = outcome, position.move if outcome == position.owner else ()
        return 0

    def _split(self, literal: int, scenarios: int) -> int:
        self.splits += 1
        if self.splits % _SPLITS_PER_REPORT == 0:
            self.stats.set("progress", positions=self.positions, splits=self.splits)
        return self.residual.decide(literal, scenarios)
