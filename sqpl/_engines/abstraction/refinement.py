"""The refinement loop.

Rule: each block's solver proposes a move, assuming the values of the outer gates that it reads. If
it has none, its core is a set of facts under which it loses. Substituting the opponent's last move
into them gives a condition that the same player must avoid one block further out.

Soundness: that move wins wherever the condition holds, so the conditions of a block, with their
moves, are a decision list for it. An expansion refinement adds a copy of the matrix under the
universals' last move, which any winning existential move must satisfy. It leaves no such list for
the universal player.
"""

from collections.abc import Sequence

import numpy as np

from sqpl._engines.abstraction.greed import Greed, suits
from sqpl._engines.abstraction.matrix import factored
from sqpl._engines.abstraction.position import Position
from sqpl._engines.abstraction.settings import Settings
from sqpl._evidence.decision_list import first_match
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.workspace import Workspace
from sqpl._refinement.improving import Improver
from sqpl._refinement.matrix import Guess, Matrix, literals_of, with_heard
from sqpl._refinement.solver import CircuitSolver
from sqpl._sat.solver import EscalatingSat, Sat
from sqpl._steps.outcome import Verdict
from sqpl._steps.task import Task
from sqpl._structure.recovered import RecoveredCircuit


class Refinement:
    def __init__(self, formula: Pcnf | Circuit, task: Task, settings: Settings) -> None:
        self._formula = formula
        self._task = task
        self._settings = settings
        space = self._space = Workspace(formula.levels)
        with task.stats.timed("gates"):
            self._circuit = RecoveredCircuit.behind(formula, space, settings.gates)
            self._matrix = factored(space, self._circuit.constraints)
        self._innermost = max(space.level[self._matrix >> 1], formula.outer_level)
        # One more level, without variables, only looks at the matrix. Its player has always lost.
        self._blocks: list[list[int]] = [[] for _ in range(self._innermost + 2)]
        for node in space.inputs_below(self._matrix):
            self._blocks[space.level[node]].append(node)
        self._solvers: dict[int, CircuitSolver] = {}
        self._position = Position(space, len(self._blocks))
        self._lists: list[list[tuple[list[int], Sequence[int]]]] = [[] for _ in self._blocks]
        self._expanded = self._wins = 0
        self._expansible: Matrix | None = None
        self._improver: Improver | None = None
        self._greed: Greed | None = None
        self._last_core: list[int] = []

    def verdict(self) -> Verdict:
        formula = self._formula
        with self._task.stats.timed("refinement"):
            value = self._loser() % 2 == 1
        if not self._task.certify or (self._expanded and not value):
            block = self._blocks[formula.outer_level]
            true = [variable for variable in block if self._position.values[variable]]
            return self._circuit.completed(Verdict.with_first_move(formula, value, true))
        with self._task.building_functions(value):
            levels = range(0 if value else 1, self._innermost + 1, 2)
            moves = [move for level in levels for move in self._functions(level)]
            return self._circuit.verdict(formula, value, moves)

    def _loser(self) -> int:
        """Return a level of the player who loses."""
        position, outermost = self._position, self._formula.outer_level
        level = outermost
        while True:
            if level == outermost and self._greed and (play := self._greed.move()) is not None:
                position.move(level, self._blocks[level], play[self._blocks[level]].tolist())
                level += 1
            solver = self._solver(level)
            if solver.solve(position.unfavourable(solver.given)):
                position.move(level, self._blocks[level], solver.values(self._blocks[level]))
                level += 1
                continue
            if level == outermost:
                return level
            block = self._blocks[level - 1]
            core = self._last_core = solver.core()
            condition = position.before_move(core, level - 1, block)
            if self._task.certify:
                move = bytes([position.values[node] for node in block])
                self._lists[level - 1].append((condition, move))
            if level - 1 == outermost:
                return level
            self._task.stats.add("progress", refinements=1)
            level -= 2
            self._solvers[level].require_any([literal ^ 1 for literal in condition])
            if level == self._innermost - 2 and level % 2 == 0:
                self._expand(level)
            if level == self._innermost - 1:
                self._improve(level)

    def _solver(self, level: int) -> CircuitSolver:
        if level not in self._solvers:
            sat = Sat() if self._innermost == 0 else EscalatingSat(self._settings.easy_conflicts)
            solver = self._solvers[level] = CircuitSolver(self._space, sat, level)
            solver.require(self._space.relaxed(self._matrix ^ (level & 1), level))
        return self._solvers[level]

    def _expand(self, level: int) -> None:
        if self._expanded >= self._settings.expansion_gates:
            return
        matrix = self._expansible = self._expansible or Matrix(self._space, self._matrix, level)
        own = [self._position.values[node] for node in matrix.opposed]
        replies = with_heard(own, matrix.opposed, self._task.plays if level == 0 else None)
        before = self._space.size
        for reply in replies:
            for part in matrix.parts_at(reply):
                self._solvers[level].require(part)
        self._expanded += self._space.size - before
        self._task.stats.add("progress", expansions=1)
        if len(replies) > 1:
            self._task.stats.add("progress", **{"plays of others": 1})

    def _improve(self, level: int) -> None:
        """The last block's move has just won. Exclude what a better reply beats, too."""
        if self._improver is None:
            last = Matrix(self._space, self._matrix ^ (level & 1), level)
            self._improver = Improver(last, self._settings.plain_replies, is_whole=True)
        matrix, values = self._improver.matrix, self._position.values
        better = self._greedy(matrix) if self._wins >= self._settings.plain_replies else None
        self._wins += 1
        if self._greed is None and self._improver.is_due():
            move = [values[node] for node in matrix.own]
            better = self._improver.improved(move, [values[node] for node in matrix.opposed])
        if better:
            kind, reply, copy = better
            self._solvers[level].require(copy)
            self._lists[level + 1].append(([copy ^ 1], reply))
            self._task.stats.add("progress", **{kind: 1})

    def _greedy(self, matrix: Matrix) -> Guess | None:
        formula, settings = self._formula, self._settings
        is_first = self._wins == settings.plain_replies
        if is_first and not settings.gates and isinstance(formula, Pcnf) and suits(formula):
            self._greed = Greed(formula, self._task.seed)
        if self._greed is None:
            return None
        play = self._greed.reply(np.array(self._position.values[: len(formula.levels)]))
        if play is None:
            return None
        # Left to itself, SAT would begin each search where the last one began.
        solver, reply = self._solvers[matrix.level + 1], play[matrix.opposed].tolist()
        elsewhere = literals_of(matrix.opposed, self._greed.random_values(len(reply)))
        solver.sat.prefer(solver.numbers_of(elsewhere))
        return "annealed replies", reply, matrix.at(reply)

    def _functions(self, level: int) -> list[tuple[int, int]]:
        entries = [(self._space.all_of(condition), move) for condition, move in self._lists[level]]
        return list(zip(self._blocks[level], first_match(self._space, entries), strict=False))
