"""The instances of a stack's clauses under some plays of the universal player, in one SAT solver.

Rule: a play sets every universal. An instance has a copy of each existential for the part of the
play before it. The instances of a frame's clauses hold while its selector is assumed.

Soundness: a true formula has a model of its instances under any plays, whichever formula those were
found for. So plays outlast every change, and so does all that the SAT solver learns, since what
rests on a frame names its selector (Eén and Sörensson, 2003).
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from sqpl._formula.aig import FALSE
from sqpl._formula.workspace import Workspace
from sqpl._incremental.frames import Frame, Frames
from sqpl._refinement.copies import Copies
from sqpl._runtime.limits import Limits
from sqpl._sat.solver import Role, Sat
from sqpl._steps.plays import Play

_CONFLICTS_BETWEEN_LOOKS = 1_000
_CLAUSES_AT_ONCE = 5_000


@dataclass
class _Loaded:
    """A frame's first `clauses`, as goals, each with the number of plays that it is copied at."""

    unless: int
    clauses: int = 0
    goals: list[list[int]] = field(default_factory=list)


class Instances:
    """Without any play, the clauses are loaded as they are, and assumptions may set universals."""

    def __init__(self, stack: Frames, role: Role) -> None:
        self.plays: list[Play] = []
        self._stack = stack
        self._source = Workspace(np.array([0]))
        self._copies = Copies(self._source, Sat(role), nested=True)
        self._solver = self._copies.solver
        self._inputs: dict[int, int] = {}
        self._seen: list[set[int]] = []
        self._frames: dict[Frame, _Loaded] = {}
        self._assumed: dict[int, int] = {}

    @property
    def size(self) -> int:
        return self._copies.space.size

    def solve(self, assumptions: Sequence[int], limits: Limits) -> bool:
        limits.check()
        limits.tell({"expansion": {"plays": len(self.plays)}})
        self._catch_up(limits)
        pairs = zip(self._outer(map(abs, assumptions)), assumptions, strict=True)
        self._assumed = {2 * copy + (literal < 0): literal for copy, literal in pairs}
        assumed = [*(each.unless ^ 1 for each in self._frames.values() if each.unless)]
        assumed += self._assumed
        while (answer := self._solver.solve(assumed, _CONFLICTS_BETWEEN_LOOKS)) is None:
            limits.check()
            conflicts = self._solver.sat.conflicts()
            limits.tell({"expansion": {"plays": len(self.plays), "conflicts": conflicts}})
        return answer

    def model(self, variables: list[int]) -> list[int]:
        values = self._solver.values(self._outer(variables))
        return [v if value else -v for v, value in zip(variables, values, strict=True)]

    def core(self) -> list[int]:
        failed = set(self._solver.core())
        return [literal for copy, literal in self._assumed.items() if copy in failed]

    def _catch_up(self, limits: Limits) -> None:
        for frame in [frame for frame in self._frames if frame not in self._stack.frames]:
            self._solver.require(self._frames.pop(frame).unless)
        for frame in self._stack.frames:
            if frame not in self._frames:
                is_first = frame is self._stack.frames[0]
                self._frames[frame] = _Loaded(
                    FALSE if is_first else self._copies.space.new_input(0)
                )
            loaded = self._frames[frame]
            while loaded.clauses < len(frame.clauses):
                limits.check()
                clauses = frame.clauses[loaded.clauses : loaded.clauses + _CLAUSES_AT_ONCE]
                parts = [self._source.any_of(map(self._literal, clause)) for clause in clauses]
                loaded.goals.append([self._source.all_of(parts), 0])
                loaded.clauses += len(clauses)
            plays = self.plays or [frozenset()]
            for entry in loaded.goals:
                for play in plays[entry[1] :]:
                    limits.check()
                    true = frozenset(map(self._input, play))
                    self._copies.add(entry[0], true, loaded.unless)
                    entry[1] += 1

    def _outer(self, variables: Iterable[int]) -> list[int]:
        inputs = [self._input(variable) for variable in variables]
        rows = self._copies.rows_at(frozenset())
        return [self._copies.copy_of(node, rows) for node in inputs]

    def _literal(self, literal: int) -> int:
        return 2 * self._input(abs(literal)) + (literal < 0)

    def _input(self, variable: int) -> int:
        if variable not in self._inputs:
            node = self._inputs[variable] = self._source.new_input(0) >> 1
            level = self._stack.levels[variable] if self.plays else 0
            while len(self._seen) <= (level + 1) // 2:
                self._seen.append(set())
                self._copies.new_scope(self._seen[-1])
            if level % 2:
                self._seen[(level + 1) // 2].add(node)
            else:
                self._copies.declare(node, level // 2)
        return self._inputs[variable]
