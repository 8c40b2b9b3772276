"""The players take turns: a model of one's expansion gives new plays for the other's.

It needs only two SAT solvers, however deep the prefix is. The winner's plays are an expansion
refutation of the loser's goal, from which the functions come.

Source: Bloem, Braud-Santoni, Hadzic, Egly, Lonsing and Seidl, "Expansion-Based QBF Solving Without
Recursion" (FMCAD 2018).
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from sqpl._engines.expansion.settings import Settings
from sqpl._evidence.expansions import herbrand_functions, refutation
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.workspace import Workspace
from sqpl._refinement.copies import Copies
from sqpl._refinement.matrix import play_of
from sqpl._steps.outcome import Qbf, Verdict
from sqpl._steps.plays import Play
from sqpl._steps.task import Task
from sqpl._structure.encoding import encoded
from sqpl._structure.forms import circuit_of

_PLAIN_SHARE = 0.9  # Of the variables, those that no gate defines.


class _Side:
    """The player of the `blocks` whose level has this `parity`, against the `plays` so far."""

    def __init__(self, space: Workspace, goal: int, blocks: list[list[int]], parity: int) -> None:
        self.plays: dict[Play, list[int]] = {}  # Each with the copies of the player's inputs.
        self._goal = goal
        self._copies = Copies(space, nested=True)
        for level in range(parity, len(blocks), 2):
            self._copies.new_scope(set(blocks[level - 1] if level else ()), blocks[level])
        self._own = [node for block in blocks[parity::2] for node in block]

    def add(self, play: Play) -> None:
        self._copies.add(self._goal, play)
        self.plays[play] = [copy for row in self._copies.rows_at(play) for copy in row]

    def is_lost(self) -> bool:
        return not self._copies.solver.solve()

    def answers(self) -> Iterator[Play]:
        """Yield what the last model plays against each play, the newest first."""
        for copies in reversed(self.plays.values()):
            yield play_of(self._own, self._copies.solver.values(copies))


def solve(formula: Qbf, task: Task, settings: Settings) -> Verdict:
    with task.stats.timed("gates"):
        start = circuit_of(formula)
    circuit = start.formula
    space = Workspace(circuit.levels)
    [goal] = space.copy_from(circuit.aig, [circuit.output], range(0, 2 * len(circuit.levels), 2))
    blocks: list[list[int]] = [[] for _ in range(int(circuit.levels.max()) + 2)]
    for node in space.inputs_below(goal):
        blocks[space.level[node]].append(node)

    def expansion(parity: int, plays: Iterable[Play] = ()) -> _Side:
        result = _Side(space, goal ^ parity, blocks, parity)
        for play in plays:
            result.add(play)
        return result

    with task.stats.timed("refinement"):
        sides = expansion(0, [frozenset()]), expansion(1)
        loser = _loser(sides, task, settings)
        plays = list(sides[loser].plays)
        if circuit.outer_level != loser:
            # Plays with different first moves share no variable, so those of one move suffice.
            groups = _by_first_move(plays, blocks[1 - loser])
            plays = next(g for g in groups if g is groups[-1] or expansion(loser, g).is_lost())
    true = [sorted(play) for play in plays]
    if not task.certify:
        return start.undo(Verdict.with_first_move(circuit, bool(loser), true[0]))
    with task.building_functions(bool(loser)):
        # Encoding the circuit would share gates between plays, but few gates are not worth that.
        is_plain = sum(map(len, blocks)) > _PLAIN_SHARE * circuit.variable_count
        if isinstance(formula, Pcnf) and is_plain and not loser:
            return herbrand_functions(formula, refutation(formula, true))
        return start.undo(_certified(circuit, bool(loser), true))


def _loser(sides: tuple[_Side, _Side], task: Task, settings: Settings) -> int:
    turn = 0
    while not sides[turn].is_lost():
        other, room = sides[1 - turn], settings.plays_per_round
        for play in sides[turn].answers():
            if play not in other.plays:
                other.add(play)
                task.stats.add("progress", plays=1)
                room -= 1
                if not room:
                    break
        turn = 1 - turn
    return turn


def _by_first_move(plays: list[Play], block: list[int]) -> list[list[Play]]:
    """The newest come first, since they have just ended the game."""
    groups: dict[Play, list[Play]] = {}
    for play in reversed(plays):
        groups.setdefault(play.intersection(block), []).append(play)
    return list(groups.values())


def _certified(circuit: Circuit, value: bool, plays: list[list[int]]) -> Verdict:
    encoding = encoded(circuit.negated() if value else circuit)
    clauses = encoding.formula
    return replace(
        encoding.undo(herbrand_functions(clauses, refutation(clauses, plays))), value=value
    )
