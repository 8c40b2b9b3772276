"""One player's search for a winning move.

Rule: propose a move with SAT, and let the opponent look for a reply that wins. If there is one,
substitute it into the goal, rename the deeper variables apart, and require that copy too. The
copy has two blocks fewer; if it still has an opponent, it is a goal like the first.

Soundness: a winning move wins against every reply, so each copy is a necessary condition. A move
is returned only when the original goal has no winning reply.
"""

from bisect import insort
from dataclasses import dataclass

import numpy as np

from sqpl._containers.nesting import Call
from sqpl._engines.lazy.learning import Learner
from sqpl._engines.lazy.projection import projected
from sqpl._engines.lazy.settings import Settings
from sqpl._formula.aig import TRUE
from sqpl._formula.workspace import Workspace
from sqpl._sat.polarity import PolarityEncoder
from sqpl._sat.solver import EscalatingSat, Sat
from sqpl._steps.task import Stats

# A value, or a function of earlier variables, for each input of a block.
Move = dict[int, int]


@dataclass(eq=False)
class _Goal:
    """`own`, `opposed` and `deeper` are its inputs of level 0, of level 1, and beyond.

    `play` has the opponent's inputs in the source that the replies behind this copy made true.
    """

    literal: int
    depth: int
    own: list[int]
    opposed: list[int]
    deeper: list[int]
    learner: Learner
    play: list[int]
    met_by: list[int] | None = None


class Game:
    """The player of `level` wants `goal` of `source` true, once the inputs in `fixed` are set.

    The game works on its own copy, in which the player's block is level 0.
    """

    def __init__(
        self, source: Workspace, goal: int, inputs: list[int], fixed: Move, level: int, run: "Run"
    ) -> None:
        self._source = source
        self._run = run
        self._originals = [node for node in inputs if node not in fixed]
        levels = [0, *[source.level[node] - level for node in self._originals]]
        self._space = Workspace(np.array(levels))
        source.begin()
        for node, value in fixed.items():
            source.bind(node, value)
        for copy, node in enumerate(self._originals, 1):
            source.bind(node, 2 * copy)
        self._literal = source.rewrite(goal, self._space, 0)
        self._own = [copy for copy in range(1, len(levels)) if levels[copy] == 0]
        self._proposer = PolarityEncoder(
            self._space, Sat(run.settings.backend) if run.depth == 0 else EscalatingSat()
        )
        self._opponent: PolarityEncoder | None = None
        self._goals: list[_Goal] = []
        self._replies: list[tuple[int, Move]] = []
        self._origin = dict(enumerate(self._originals, 1))
        # Once the game is lost, and if no strategy was learned, these plays refute the goal.
        self.plays: list[list[int]] = []

    def winning_move(self) -> Call[Move | None]:
        run = self._run
        self._add(self._literal, [])
        while self._proposer.sat.solve():
            move = dict(zip(self._own, self._proposer.values(self._own), strict=True))
            for goal in self._goals:
                question = [move[node] for node in goal.own]
                if question != goal.met_by:
                    run.depth += 1
                    reply = yield self._reply(goal, question)
                    run.depth -= 1
                    if reply is not None:
                        self._refine(goal, question, reply)
                        break
                    goal.met_by = question
            else:
                known = len(self._originals)
                return {self._originals[n - 1]: value for n, value in move.items() if n <= known}
        return None

    def winning_replies(self) -> list[tuple[int, Move]]:
        """After a lost game of two blocks: the replies, each with where it wins, in the source."""
        space, source = self._space, self._source
        space.begin()
        for copy, node in enumerate(self._originals, 1):
            space.bind(copy, 2 * node)
        return [
            (
                space.rewrite(copy ^ 1, source, 0),
                {self._originals[n - 1]: space.rewrite(f, source, 0) for n, f in reply.items()},
            )
            for copy, reply in self._replies
        ]

    def _add(self, literal: int, play: list[int]) -> None:
        space = self._space
        self.plays.append(play)
        depth = space.level[literal >> 1]
        # The player must at least win if the opponent helps. In a game of two blocks, the
        # replies alone have to show a loss, for they are the certificate.
        if depth != 1 or literal != self._literal:
            self._proposer.require(literal)
        if depth > 0:
            blocks: tuple[list[int], list[int], list[int]] = [], [], []
            for node in space.inputs_below(literal):
                blocks[min(space.level[node], 2)].append(node)
            learner = Learner(space, literal, blocks[0], self._run.settings.first_batch)
            # Shallow goals are the cheapest to test; among them, the newest is likeliest to fail.
            goal = _Goal(literal, depth, *blocks, learner, play)
            insort(self._goals, goal, key=lambda goal: (goal.depth, -goal.literal))

    def _reply(self, goal: _Goal, question: list[int]) -> Call[list[int] | None]:
        if goal.depth == 1 and goal.literal == self._literal:
            return self._last_reply(goal, question)
        fixed = dict(zip(goal.own, question, strict=True))
        inputs = goal.opposed + goal.deeper
        move = yield Game(self._space, goal.literal ^ 1, inputs, fixed, 1, self._run).winning_move()
        return None if move is None else [move[node] for node in goal.opposed]

    def _last_reply(self, goal: _Goal, question: list[int]) -> list[int] | None:
        """The last block is asked again and again, so it keeps one incremental solver."""
        if self._opponent is None:
            self._opponent = PolarityEncoder(self._space, EscalatingSat())
            self._opponent.require(goal.literal ^ 1)
        opponent = self._opponent
        pairs = zip(goal.own, question, strict=True)
        if opponent.sat.solve([opponent.number(2 * node + 1 - value) for node, value in pairs]):
            return opponent.values(goal.opposed)
        return None

    def _refine(self, goal: _Goal, question: list[int], reply: list[int]) -> None:
        self._run.count("refinements")
        self._expand(goal, reply)
        if not self._run.settings.learning:
            return
        if strategy := goal.learner.observe(question, reply):
            self._run.count("learned strategies")
            self._expand(goal, strategy)
        if strategy := self._projected(goal, question, reply):
            self._run.count("projected strategies")
            self._expand(goal, strategy)

    def _projected(self, goal: _Goal, question: list[int], reply: list[int]) -> list[int] | None:
        """Each try that fails doubles the number of replies before the next."""
        run = self._run
        run.replies += 1
        if run.replies < run.projection_gap:
            return None
        asked, replied = zip(goal.own, question, strict=True), zip(goal.opposed, reply, strict=True)
        strategy = projected(self._space, goal.literal, dict(asked), dict(replied))
        run.replies = 0
        run.projection_gap += run.projection_gap if strategy is None else 1
        return strategy

    def _expand(self, goal: _Goal, reply: list[int]) -> None:
        space = self._space
        space.begin()
        for node, value in zip(goal.opposed, reply, strict=True):
            space.bind(node, value)
        for node in goal.deeper:
            level = space.level[node] - 2
            fresh = space.new_input(level)
            space.bind(node, fresh)
            self._origin[fresh >> 1] = self._origin[node]
            if level == 0:
                self._own.append(fresh >> 1)
        copy = space.rewrite(goal.literal, space, 1)
        if goal.depth == 1 and goal.literal == self._literal:
            self._replies.append((copy, dict(zip(goal.opposed, reply, strict=True))))
        true = [node for node, value in zip(goal.opposed, reply, strict=True) if value == TRUE]
        self._add(copy, goal.play + [self._origin[node] for node in true])


@dataclass
class Run:
    """What all the games of one formula share. `depth` counts the games being played."""

    settings: Settings
    stats: Stats
    depth: int = 0
    replies: int = 0  # Since the last try at a projection.
    projection_gap: int = 1

    def count(self, figure: str) -> None:
        self.stats.add("progress", **{figure: 1})
