"""Build the winner's functions by playing the game against all moves of the loser.

With two blocks left, the replies of the loser's lost game are a decision list. Further out, take a
move of the loser that is not covered yet, build a strategy against it, find for which other moves
that strategy wins too, and repeat.
"""

from sqpl._containers.nesting import Call
from sqpl._engines.lazy.game import Game, Move, Run
from sqpl._evidence.decision_list import first_match
from sqpl._formula.aig import FALSE
from sqpl._formula.workspace import Workspace
from sqpl._refinement.solver import CircuitSolver


class Strategist:
    """A `goal` here is one that the winner achieves, and reads no input before `level`."""

    def __init__(self, space: Workspace, run: Run) -> None:
        self._space = space
        self._run = run

    def game(self, goal: int, level: int) -> Game:
        return Game(self._space, goal, self._space.inputs_below(goal), {}, level, self._run)

    def moving_first(self, goal: int, level: int, move: Move | None = None) -> Call[Move]:
        if move is None:
            move = yield self.game(goal, level).winning_move()
        assert move is not None
        later: Move = yield self.moving_second(self._after(goal, move), level + 1)
        return move | later

    def moving_second(self, goal: int, level: int, lost: Game | None = None) -> Call[Move]:
        space = self._space
        depth = space.level[goal >> 1]
        if depth <= level:
            return {}
        if depth == level + 1 or (lost is not None and lost.has_one_reply):
            if lost is None:
                lost = self.game(goal ^ 1, level)
                yield lost.winning_move()
            return self._merged(lost.winning_replies())
        block = [node for node in space.inputs_below(goal) if space.level[node] == level]
        uncovered = CircuitSolver(space)
        entries = []
        while uncovered.solve():
            move = dict(zip(block, uncovered.values(block), strict=True))
            reply: Move = yield self.moving_first(self._after(goal, move), level + 1)
            region = self._region(self._after(goal, reply), level, move)
            entries.append((region, reply))
            uncovered.require(region ^ 1)
            self._run.count("strategy cases")
        return self._merged(entries)

    def _after(self, goal: int, move: Move) -> int:
        self._space.begin()
        self._space.bind_all(list(move), list(move.values()))
        return self._space.rewrite(goal, self._space, 0)

    def _region(self, outcome: int, level: int, move: Move) -> int:
        """Return a condition on this level, true of `move`, that makes `outcome` valid."""
        space = self._space
        loss = CircuitSolver(space, from_level=level + 1)
        loss.require(outcome ^ 1)
        self._after(FALSE, move)
        facts = [lit ^ 1 for lit in loss.given if space.rewrite(lit, space, 0) == FALSE]
        refuted = not loss.solve(facts)
        assert refuted
        return space.all_of(loss.core())

    def _merged(self, entries: list[tuple[int, Move]]) -> Move:
        variables = list({node: None for _, move in entries for node in move})
        moves = [(when, [move.get(node, FALSE) for node in variables]) for when, move in entries]
        return dict(zip(variables, first_match(self._space, moves), strict=True))
