"""Abstraction refinement whose SAT solvers, one for each block, outlive changes to the formula.

Rule: the loop is that of the engine `abstraction`. The matrix is a conjunction of *goals*, one for
each batch of new constraints. An existential block must keep every goal possible whose frame's
selector is assumed (Eén and Sörensson, 2003). A universal block must keep some goal refutable, or
else make the *tail* true, which stands for the goals that are yet to come and is assumed false. New
goals define the old tail as "one of us is still refutable here, or the new tail is true".

Soundness: what an existential block learns names the selectors that it rests on. What a universal
block learns names the tail. It says that the opponent wins the goals so far, and that stays a win
wherever the later goals are already true or popped. The universals' plays are valid whatever the
goals become, so new goals are copied at the old plays.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sqpl._containers.arrays import to_vector
from sqpl._engines.abstraction.position import Position
from sqpl._formula.aig import FALSE, TRUE
from sqpl._incremental.frames import Frame, Frames, Mark
from sqpl._incremental.mirror import Mirror
from sqpl._refinement.matrix import play_of
from sqpl._refinement.solver import CircuitSolver
from sqpl._runtime.limits import Limits
from sqpl._sat.solver import EscalatingSat
from sqpl._steps.plays import Play

_CONFLICTS_BETWEEN_LOOKS = 1_000
_SWITCH = 1 << 30  # The level of selectors and tails, which every block takes for its own.
_MOST_PLAYS = 2_000
_MOST_COPIED = 1_500_000
_BYTES_PER_GATE = 1_000  # Several times what one takes, so that most is left for the race.
_LEAST_GARBAGE = 50_000


@dataclass(frozen=True)
class Finding:
    """The outer block's winning `move`, or else assumptions that suffice for it to have none."""

    value: bool
    move: list[int] | None = None
    core: list[int] | None = None


class _Goal(NamedTuple):
    literal: int
    frame: Frame


@dataclass
class _Player:
    """One block's solver, which has the first `goals`, and whose last clause ends in `tail`.

    Byte i of `been_true` and `been_false` tells the values of input i in the moves that have won.
    `plays` has the opponent's, each with its copies of the inner existentials.
    """

    solver: CircuitSolver
    goals: int = 0
    tail: int = TRUE
    been_true: int = 0
    been_false: int = 0
    plays: list[tuple[Play, dict[int, int]]] = field(default_factory=list)


class Levels:
    def __init__(self, stack: Frames, mirror: Mirror, memory: int) -> None:
        self._stack = stack
        self._mirror = mirror
        self._space = self._mirror.space
        self._players: dict[int, _Player] = {}
        self._goals: list[_Goal] = []
        self._inputs: dict[int, list[int]] = {}
        self._selectors = {stack.frames[0]: TRUE}
        self._tail = self._space.new_input(_SWITCH)
        self._mark: Mark = {}
        self._innermost = self._mirror.outermost
        self._position = Position(self._space, self._innermost + 2)
        self._room = min(_MOST_COPIED, memory // _BYTES_PER_GATE)
        self._garbage = 0
        self._steady: dict[int, set[int]] = {}
        self._outer: list[int] = []
        self._outer_names = self._outer_nodes = np.zeros(0, dtype=np.int64)
        self._figures = {"refinements": 0}

    def catch_up(self, limits: Limits) -> str | None:
        """Take in the stack's changes, or else return why this object is of no more use."""
        stack, mirror, space = self._stack, self._mirror, self._space
        if not mirror.has_the_prefix():
            return "prefix"
        for frame in set(self._mark).difference(stack.frames):
            del self._mark[frame]
            mirror.drop(frame)
            self._garbage += 10 + frame.size
            if selector := self._selectors.pop(frame, None):
                for player in self._players.values():
                    player.solver.require(selector ^ 1)
        if self._garbage > max(_LEAST_GARBAGE, 2 * stack.size):
            return "garbage"
        for frame, clauses, conditions in stack.since(self._mark):
            limits.check()
            if not mirror.allows(clauses, conditions):
                return "gates"
            if frame not in self._selectors:
                self._selectors[frame] = space.new_input(_SWITCH)
            outer, goal = mirror.split(frame, clauses, conditions)
            solver, unless = self._player(mirror.outermost).solver, self._selectors[frame] ^ 1
            for row in outer:
                if len(row) == 1:
                    solver.require(row[0], unless)
                else:
                    solver.require_any([*row, unless])
            if goal != TRUE:
                self._goals.append(_Goal(goal, frame))
                self._tail = space.new_input(_SWITCH)
            if space.level[goal >> 1] > self._innermost:
                self._innermost = space.level[goal >> 1]
                self._position = Position(space, self._innermost + 2)
            self._mark[frame] = len(frame.clauses), len(frame.conditions)
        if (outer_block := stack.outer().variables) is not self._outer:
            self._outer, self._outer_names = outer_block, np.array(outer_block, dtype=np.int64)
            self._outer_nodes = np.array(mirror.literals(outer_block), dtype=np.int64) >> 1
        return None

    def decide(self, assumptions: Sequence[int], limits: Limits, until: float) -> Finding | None:
        """Give None once the monotonic clock shows `until`."""
        mirror, outermost = self._mirror, self._mirror.outermost
        assumed = mirror.literals(assumptions)
        self._steady.clear()
        position, level = self._position, outermost
        while True:
            solver = self._loaded(level, limits).solver
            facts = self._switches(level) + position.unfavourable(solver.given)
            if level == outermost:
                facts += assumed
            while True:
                limits.check()
                if (answer := solver.solve(facts, _CONFLICTS_BETWEEN_LOOKS)) is None:
                    self._figures["conflicts"] = solver.sat.conflicts()
                limits.tell({"abstraction": self._figures.copy()})
                if answer is not None or time.monotonic() > until:
                    break
            if answer:
                block = mirror.blocks.get(level, [])
                position.move(level, block, solver.values(block))
                level += 1
            elif answer is None:
                return None
            elif level == outermost:
                given = dict(zip(assumed, assumptions, strict=True))
                failed = filter(set(solver.core()).__contains__, given)
                return Finding(bool(level), core=[given[literal] for literal in failed])
            elif level - 1 == outermost:
                return Finding(not outermost, self._first_move())
            else:
                self._refine(level - 1, solver.core())
                level -= 2
                if time.monotonic() > until:
                    return None

    def learn(self, core: Sequence[int], limits: Limits) -> None:
        """Take note that the outer block loses under these assumptions."""
        level = self._mirror.outermost
        facts = self._mirror.literals(core) + self._switches(level)
        self._loaded(level, limits).solver.require_any([fact ^ 1 for fact in facts])

    def is_sure(self, literal: int) -> bool:
        """After an existential first move has won, say whether it keeps this literal true.

        An inner one must be true in every move that has ever won.
        """
        image = self._mirror.images.get(literal, FALSE)
        level = self._space.level[image >> 1]
        if level % 2 or level not in self._players or self._space.left[image >> 1]:
            return False
        if level == 0:
            return self._position.values[image >> 1] != image & 1
        if level not in self._steady:
            block, player = self._mirror.blocks.get(level, []), self._players[level]
            kinds = (player.been_true + 2 * player.been_false).to_bytes(len(block), "little")
            pairs = zip(block, kinds, strict=True)
            self._steady[level] = {2 * node + kind - 1 for node, kind in pairs if 0 < kind < 3}
        return image in self._steady[level]

    def _switches(self, level: int) -> list[int]:
        return [self._tail ^ 1] if level % 2 else [*self._selectors.values()][1:]

    def _first_move(self) -> list[int]:
        signs = 2 * to_vector(self._position.values)[self._outer_nodes] - 1
        move: list[int] = (signs * self._outer_names).tolist()
        return move

    def _player(self, level: int) -> _Player:
        if level not in self._players:
            sat = EscalatingSat(role="bounded")
            self._players[level] = _Player(CircuitSolver(self._space, sat, level))
        return self._players[level]

    def _loaded(self, level: int, limits: Limits) -> _Player:
        """Return the player of a level, with every goal."""
        player, space = self._player(level), self._space
        if player.tail == self._tail:
            return player
        goals = self._alive(player.goals)
        if level % 2:
            refutable = [
                space.conjoin(self._selectors[frame], space.relaxed(goal ^ 1, level))
                for goal, frame in goals
            ]
            player.solver.require_any([player.tail ^ 1, *refutable, self._tail])
        else:
            for goal, frame in goals:
                player.solver.require(space.relaxed(goal, level), self._selectors[frame] ^ 1)
        player.goals, player.tail = len(self._goals), self._tail
        for play, copies in reversed(player.plays):
            limits.check()
            self._copy(goals, level, play, copies)
        return player

    def _alive(self, start: int) -> list[_Goal]:
        return [goal for goal in self._goals[start:] if goal.frame in self._selectors]

    def _refine(self, winner: int, core: list[int]) -> None:
        """The move of level `winner` wins wherever it makes the facts of the core true."""
        position, block = self._position, self._mirror.blocks.get(winner, [])
        loser = self._players[winner - 1]
        loser.solver.require_any([fact ^ 1 for fact in position.before_move(core, winner, block)])
        self._figures["refinements"] += 1
        move = [position.values[node] for node in block]
        if winner % 2 == 0:
            player, true = self._players[winner], int.from_bytes(move, "little")
            player.been_true |= true
            player.been_false |= true ^ int.from_bytes(b"\1" * len(move), "little")
        elif winner >= self._innermost - 1 and self._room > 0 and len(loser.plays) < _MOST_PLAYS:
            loser.plays.append((play_of(block, move), {}))
            self._copy(self._alive(0), winner - 1, *loser.plays[-1])

    def _copy(self, goals: list[_Goal], level: int, play: Play, copies: dict[int, int]) -> None:
        """Require of a level that it wins if all later universals follow a play."""
        space, solver = self._space, self._players[level].solver
        for goal, frame in goals:
            if self._room <= 0:
                return
            if goal not in self._inputs:
                self._inputs[goal] = space.inputs_below(goal)
            later = [node for node in self._inputs[goal] if space.level[node] > level]
            size = space.size
            for node in later:
                if space.level[node] % 2 == 0 and node not in copies:
                    copies[node] = space.new_input(level)
            space.begin()
            space.bind_all(later, [copies.get(node, int(node in play)) for node in later])
            solver.require(space.rewrite(goal, space, level + 1), self._selectors[frame] ^ 1)
            self._room -= 1 + space.size - size
