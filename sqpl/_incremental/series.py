"""Decide a stack's formula under assumptions, from the plays that earlier calls have found.

The instances under those plays propose a move for the outer block, or refute the formula. A move is
tried against a few random plays, and then against all by the race of engines. A play that beats it
is kept. Where that makes no headway, as on deep prefixes, the race gets the whole formula.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from sqpl._errors import LimitReached
from sqpl._incremental.expansion import Instances
from sqpl._incremental.frames import Frames
from sqpl._portfolio.request import Request
from sqpl._portfolio.solve import answer
from sqpl._runtime.limits import Limits
from sqpl._steps.plays import Play

_RANDOM_PLAYS = 12
_MOST_RACES = 32
_MOST_PLAYS = 2_000
_MOST_LITERALS = 10_000_000
_BYTES_PER_LITERAL = 500  # Several times what one takes, so that most is left for the race.


@dataclass(frozen=True)
class Finding:
    """The outer block's winning `move`, or else assumptions that suffice for it to have none."""

    value: bool
    move: list[int] | None = None
    core: list[int] | None = None


class Series:
    def __init__(self, stack: Frames, request: Request) -> None:
        self._stack = stack
        self._request = request
        self._most_races = _MOST_RACES
        self._random = Random(request.seed)
        self._matrix = Instances(stack, "bounded")
        self._expansion = Instances(stack, "hard")
        self._expansion.plays.append(frozenset())

    def decide(self, assumptions: Sequence[int], limits: Limits) -> Finding:
        """The assumptions are consistent, and of the outer block. Raises `LimitReached`."""
        blocks = self._stack.blocks()
        universals = [v for universal, block in blocks if universal for v in block]
        if blocks[0][0]:
            return self._refuted_again(assumptions, blocks[0][1], universals, limits)
        expansion, races = self._expansion, 0
        most_literals = min(_MOST_LITERALS, limits.budget // _BYTES_PER_LITERAL)
        while expansion.solve(assumptions, limits):
            move = expansion.model(blocks[0][1])
            if not universals:
                return Finding(True, move)
            if len(expansion.plays) >= _MOST_PLAYS or expansion.size > most_literals:
                return self._raced(assumptions, limits)
            play = self._lucky_play(move, universals, limits)
            if play is None:
                races += 1
                if len(blocks) > 3 or races > self._most_races:
                    self._most_races = max(1, self._most_races // 2)  # It may be so again.
                    return self._raced(assumptions, limits)
                value, reply = self._race(move, limits)
                if value:
                    self._most_races = min(2 * self._most_races, _MOST_RACES)
                    return Finding(True, move)
                play = frozenset(literal for literal in reply if literal > 0)
            expansion.plays.append(play)
        return Finding(False, core=expansion.core())

    def _lucky_play(self, move: list[int], universals: list[int], limits: Limits) -> Play | None:
        for _ in range(_RANDOM_PLAYS):
            limits.check()
            play = [v if self._random.getrandbits(1) else -v for v in universals]
            if not self._matrix.solve(move + play, limits):
                return frozenset(literal for literal in play if literal > 0)
        return None

    def _refuted_again(
        self, assumptions: Sequence[int], block: list[int], universals: list[int], limits: Limits
    ) -> Finding:
        """With a universal outer block, the latest refuting moves are the first to try."""
        plays, assumed = self._expansion.plays, {abs(literal): literal for literal in assumptions}
        for play in plays[: -_RANDOM_PLAYS - 1 : -1]:
            literals = {v: assumed.get(v, v if v in play else -v) for v in universals}
            if not self._matrix.solve(list(literals.values()), limits):
                return Finding(False, [literals[variable] for variable in block])
        finding = self._raced(assumptions, limits)
        if finding.move is not None and len(plays) < _MOST_PLAYS:
            plays.append(frozenset(literal for literal in finding.move if literal > 0))
        return finding

    def _raced(self, assumptions: Sequence[int], limits: Limits) -> Finding:
        universal, block = self._stack.blocks()[0]
        value, literals = self._race(assumptions, limits)
        if value == universal:
            return Finding(value, core=list(assumptions))
        chosen = {abs(literal): literal for literal in [*literals, *assumptions]}
        return Finding(value, [chosen[variable] for variable in block])

    def _race(self, fixed: Sequence[int], limits: Limits) -> tuple[bool, list[int]]:
        found = answer(self._stack.document(fixed), self._request, limits)
        if found.value is None:
            raise LimitReached(found.reason)
        return found.value, [int(literal) for literal in found.assignment]
