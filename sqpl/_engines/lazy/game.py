"""One player's search for a winning move.

Rule: propose a move with SAT, and let the opponent look for a reply that wins. If there is one,
substitute it into the goal, rename the deeper variables apart, and require that copy too. The
copy has two blocks fewer; if it still has an opponent, it is a goal like the first.

Soundness: each copy is a necessary condition. A move is returned only when the original goal has no
winning reply.
"""

from bisect import insort
from dataclasses import dataclass, field
from math import inf

import numpy as np

from sqpl._containers.nesting import Call
from sqpl._engines.lazy.settings import Settings
from sqpl._formula.aig import FALSE
from sqpl._formula.workspace import Workspace
from sqpl._refinement.backoff import Backoff
from sqpl._refinement.guessing import Guesser
from sqpl._refinement.matrix import Matrix, Reply, literals_of, play_of, with_heard
from sqpl._refinement.neighbourhood import RepairingSolver
from sqpl._refinement.residual import is_small, tabled_reply
from sqpl._refinement.solver import CircuitSolver
from sqpl._sat.solver import EscalatingSat, Sat
from sqpl._steps.plays import Play, Plays
from sqpl._steps.task import Stats

_SMALL_MATRIX = 5_000
_SMALL_MATRIX_CONFLICTS = 20_000
_NARROW_REPLY = 24
_NARROW_CONFLICTS = 2_000
_QUESTIONS_BEFORE_STAYING = {1: 1, 2: 8}  # For a goal with one later block, and with two.
_MOST_GROWTH = 4  # A game that stays begins anew once its copies have made it so much larger.

# A value, or a function of earlier variables, for each input of a block.
Move = dict[int, int]


@dataclass(eq=False)
class _Goal:
    """`play` has the replies behind this copy, as inputs of the source."""

    matrix: Matrix
    guesser: Guesser
    play: Play
    met_by: list[int] | None = None
    questions: int = 0
    opponent: "Game | None" = None


class Game:
    """The player of `level` wants `goal` of `source` true, once the inputs in `fixed` are set.

    The game works on its own copy, in which the player's block is level 0. So are any outer inputs
    that are not fixed. Each question gives their values, and all that the game learns stays.
    """

    def __init__(
        self, source: Workspace, goal: int, inputs: list[int], fixed: Move, level: int, run: "Run"
    ) -> None:
        self._source = source
        self._run = run
        self._originals = [node for node in inputs if node not in fixed]
        levels = [0, *[max(0, source.level[node] - level) for node in self._originals]]
        self._space = Workspace(np.array(levels))
        source.begin()
        source.bind_all(list(fixed), list(fixed.values()))
        source.bind_all(self._originals, list(range(2, 2 * len(levels), 2)))
        self._literal = source.rewrite(goal, self._space, 0)
        self._own = [copy for copy in range(1, len(levels)) if levels[copy] == 0]
        self._asked = [n for n in self._own if source.level[self._originals[n - 1]] < level]
        self._first_size = self._space.size
        self._proposer = self._new_proposer(is_last=max(levels) == 0)
        self._goals: list[_Goal] = []
        self._replies: list[tuple[int, Move]] = []
        self._origin = dict(enumerate(self._originals, 1))
        # Once the game is lost, and if no strategy was learned, these plays refute the goal.
        self.plays: list[Play] = []
        self.shared: Plays | None = None
        self.has_one_reply = False  # One that wins whatever else is played.
        self._add(self._literal, frozenset())

    def winning_move(self, asked: list[int] | None = None) -> Call[Move | None]:
        run, assumed = self._run, literals_of(self._asked, asked or [])
        while self._proposer.solve(assumed):
            move = dict(zip(self._own, self._proposer.values(self._own), strict=True))
            for goal in self._goals:
                question = [move[node] for node in goal.matrix.own]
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

    def require_goal(self) -> None:
        """Propose only moves that win if the opponent helps. Any reply beats the others."""
        self._proposer.require(self._literal)

    def winning_replies(self) -> list[tuple[int, Move]]:
        """Return the replies of a lost game, each with where it wins, in the source.

        The game must have two blocks, or one reply.
        """
        space, source = self._space, self._source
        space.begin()
        space.bind_all(list(range(1, space.inputs + 1)), [2 * node for node in self._originals])
        return [
            (
                space.rewrite(copy ^ 1, source, 0),
                {self._originals[n - 1]: space.rewrite(f, source, 0) for n, f in reply.items()},
            )
            for copy, reply in self._replies
        ]

    def _new_proposer(self, is_last: bool) -> CircuitSolver:
        run, space = self._run, self._space
        if run.settings.repairing and run.depth < 2:
            return RepairingSolver(space, sorted({*self._own} - {*self._asked}))
        if run.depth == 0:
            return CircuitSolver(space, _first_sat(space, self._literal))
        return CircuitSolver(space, luck=run.luck if is_last else None)

    def _add(self, literal: int, play: Play) -> None:
        space = self._space
        self.plays.append(play)
        depth = space.level[literal >> 1]
        # The player must at least win if the opponent helps. With two blocks, the first reply
        # says nearly as much in fewer gates.
        if depth != 1 or literal != self._literal:
            self._proposer.require(literal)
        if depth > 0:
            matrix = Matrix(space, literal)
            run = self._run
            is_whole = run.depth == 0 and literal == self._literal
            guesser = Guesser(matrix, run.settings.first_batch, run.projections, is_whole)
            # Shallow goals are the cheapest to test; among them, the newest is likeliest to fail.
            goal = _Goal(matrix, guesser, play)
            insort(self._goals, goal, key=lambda goal: (goal.matrix.depth, -goal.matrix.literal))

    def _reply(self, goal: _Goal, question: list[int]) -> Call[Reply | None]:
        """A shallow goal that is asked again and again keeps one game for all questions.

        For any other, substituting the move saves more than the old copies would.
        """
        matrix, game = goal.matrix, goal.opponent
        is_last = matrix.depth == 1 and matrix.literal == self._literal
        if is_small(matrix) and not is_last:
            return tabled_reply(matrix, question)
        goal.questions += 1
        stays = is_last or goal.questions > _QUESTIONS_BEFORE_STAYING.get(matrix.depth, inf)
        if game is None or game._space.size > _MOST_GROWTH * game._first_size:
            fixed = {} if stays else dict(zip(matrix.own, question, strict=True))
            inputs = matrix.own + matrix.opposed + matrix.deeper
            game = Game(self._space, matrix.literal ^ 1, inputs, fixed, 1, self._run)
            goal.opponent = game if stays else None
        move = yield game.winning_move(question)
        return None if move is None else [move[node] for node in matrix.opposed]

    def _refine(self, goal: _Goal, question: list[int], reply: Reply) -> None:
        matrix, run = goal.matrix, self._run
        run.count("refinements")
        shared = self.shared if matrix.literal == self._literal else None
        _, *heard = with_heard(reply, [self._origin[node] for node in matrix.opposed], shared)
        for other in heard:
            run.count("plays of others")
            self._expand(goal, other, matrix.at(other))
        if not run.settings.learning:
            self._expand(goal, reply, matrix.at(reply))
            return
        for kind, strategy, copy in goal.guesser.refinements(question, reply):
            run.count(kind)
            self._expand(goal, strategy, copy)

    def _expand(self, goal: _Goal, reply: Reply, copy: int) -> None:
        """The copy is the last that the goal's matrix has made."""
        matrix, origin = goal.matrix, self._origin
        origin.update(zip(matrix.fresh, map(origin.__getitem__, matrix.deeper), strict=True))
        self._own += [node for node in matrix.fresh if self._space.level[node] == 0]
        if matrix.literal == self._literal and not self.has_one_reply:
            if copy == FALSE:
                self.has_one_reply, self._replies = True, []
            if matrix.depth == 1 or copy == FALSE:
                self._replies.append((copy, dict(zip(matrix.opposed, reply, strict=True))))
        self._add(copy, goal.play | play_of([origin[node] for node in matrix.opposed], reply))


def _first_sat(space: Workspace, goal: int) -> Sat:
    """On a small matrix, a strong solver takes long to make up for its slower conflicts.

    Narrow last replies mostly mean many easy calls, each of which it takes longer to set up.
    """
    if space.size < _SMALL_MATRIX:
        return EscalatingSat(_SMALL_MATRIX_CONFLICTS, "bounded")
    matrix = Matrix(space, goal)
    is_narrow = matrix.depth == 1 and len(matrix.opposed) <= _NARROW_REPLY
    return EscalatingSat(_NARROW_CONFLICTS) if is_narrow else Sat("hard")


@dataclass
class Run:
    """What all the games of one formula share. `depth` counts the games being played."""

    settings: Settings
    stats: Stats
    depth: int = 0
    luck: Backoff = field(default_factory=Backoff)
    projections: Backoff = field(default_factory=Backoff)

    def count(self, figure: str) -> None:
        self.stats.add("progress", **{figure: 1})
