"""Look for the next move close to the last one.

A refinement mostly shows a fault in one part of a move, but a SAT solver that finds the repair hard
soon forgets the parts that were right. So the last move is assumed. While that is unsatisfiable, a
few assumptions of the core are let go. If that turns hard, another neighbourhood is drawn. Replies
that stay close to each other help too, since each then shows one new fault.

Soundness: a model under more assumptions is a model. The answer is no only if the core holds
nothing of the last move.

Compare large neighbourhood search (Shaw, CP 1998).
"""

from collections.abc import Sequence
from random import Random

from sqpl._formula.workspace import Workspace
from sqpl._refinement.matrix import literals_of
from sqpl._refinement.solver import CircuitSolver
from sqpl._sat.solver import Sat

_CONFLICTS = 300
_GROWTH = 1.1
_RELEASED = 6  # One in so many assumptions of a core is let go.
_FREE_SHARE = 4  # After each failure, a free search gets one in so many of the conflicts.


class RepairingSolver(CircuitSolver):
    """Its models stay close to each other in the inputs of `move`, which begin false."""

    def __init__(self, space: Workspace, move: list[int]) -> None:
        super().__init__(space, Sat("bounded"))
        self._move = move
        self._last = [2 * node + 1 for node in move]  # Those that have stood longest come first.
        self._random = Random(0)

    def solve(self, assumed: Sequence[int] = (), conflicts: int | None = None) -> bool | None:
        assert conflicts is None
        self._assumed, self._model = assumed, None
        numbers, kept = self.numbers_of(assumed), self.numbers_of(self._last)
        budget = _CONFLICTS
        while (answer := self._near(numbers, kept, budget)) is None:
            if (answer := self.sat.solve_within(budget // _FREE_SHARE, numbers)) is not None:
                break
            budget = int(_GROWTH * budget)
            self._random.shuffle(kept)
        if answer:
            new = set(literals_of(self._move, self.values(self._move)))
            self._last = [*filter(new.__contains__, self._last), *new.difference(self._last)]
        return answer

    def _near(self, assumed: list[int], kept: list[int], conflicts: int) -> bool | None:
        while (answer := self.sat.solve_within(conflicts, assumed + kept)) is False:
            core = sorted(set(self.sat.core()).intersection(kept))
            if not core:
                break
            released = set(self._random.sample(core, 1 + (len(core) - 1) // _RELEASED))
            kept = [number for number in kept if number not in released]
        return answer
