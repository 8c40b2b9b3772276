# cython: infer_types=True
"""One player's goals, copied at whole plays of the opponent, in one solver.

Soundness: two copies share a variable exactly if their plays agree on what it sees. So any winning
strategy satisfies all copies, and a player who cannot has lost.
"""

from collections.abc import Iterable, Set

import numpy as np

from sqpl._containers.table import Table
from sqpl._formula.aig import FALSE
from sqpl._formula.workspace import Workspace
from sqpl._refinement.solver import CircuitSolver
from sqpl._sat.solver import Sat
from sqpl._steps.plays import Play


class Copies:
    """A *scope* has the player's inputs of `source` that see the same inputs of the opponent.

    `seen` lists those for each scope. If the scopes are `nested`, as the blocks of a prefix are,
    each also sees all that the earlier ones do. Scopes can be added, and can gain inputs, at any
    time. A *row* has one copy of each input of a scope, as inputs of `space`.
    """

    def __init__(self, source: Workspace, sat: Sat | None = None, nested: bool = False) -> None:
        self.source = source
        self.space = Workspace(np.array([0]))
        self.solver = CircuitSolver(self.space, sat)
        self.scopes: list[list[int]] = []
        self.seen: list[Set[int]] = []
        self._nested = nested
        self._scope_of, self._place_of = Table(), Table()  # Scopes count from 1 here.
        self._numbers: dict[tuple[int, Play], int] = {}
        self._rows: list[list[int]] = []
        self._goal, self._inputs = FALSE, source.inputs_below(FALSE)

    def new_scope(self, seen: Set[int], inputs: Iterable[int] = ()) -> int:
        self.seen.append(seen)
        self.scopes.append([])
        for node in inputs:
            self.declare(node, len(self.scopes) - 1)
        return len(self.scopes) - 1

    def declare(self, node: int, scope: int) -> None:
        """Give an input to the player. All others are the opponent's."""
        self._scope_of.put(node, scope + 1)
        self._place_of.put(node, len(self.scopes[scope]))
        self.scopes[scope].append(node)

    def rows_at(self, play: Play) -> list[list[int]]:
        """Return the row of each scope."""
        rows, number = [], -1
        for scope in range(len(self.scopes)):
            key = number if self._nested else scope, play.intersection(self.seen[scope])
            number = self._numbers.setdefault(key, len(self._rows))
            if number == len(self._rows):
                self._rows.append([])
            row = self._rows[number]
            for _ in range(len(self.scopes[scope]) - len(row)):
                row.append(self.space.new_input(0) >> 1)
            rows.append(row)
        return rows

    def copy_of(self, node: int, rows: list[list[int]]) -> int:
        """Return the copy of one of the player's inputs among the rows of a play."""
        return rows[self._scope_of.get(node) - 1][self._place_of.get(node)]

    def add(self, goal: int, play: Play, unless: int = FALSE) -> int:
        """Require a goal at a play, unless a literal of `space` holds. Return the copy."""
        source, rows = self.source, self.rows_at(play)
        if goal != self._goal:
            self._goal, self._inputs = goal, source.inputs_below(goal)
        source.begin()
        for node in self._inputs:
            if self._scope_of.get(node):
                source.bind(node, 2 * self.copy_of(node, rows))
            else:
                source.bind(node, 1 if node in play else 0)
        copy = source.rewrite(goal, self.space, 0)
        self.solver.require(copy, unless)
        return copy
