"""A SAT solver whose requirements, assumptions and cores are literals of a workspace."""

from collections.abc import Sequence

from sqpl._formula.workspace import Workspace
from sqpl._sat.polarity import PolarityEncoder
from sqpl._sat.solver import EscalatingSat, Sat


class CircuitSolver(PolarityEncoder):
    """It lives through any number of questions. Only inputs and `given` gates can be assumed."""

    def __init__(self, space: Workspace, sat: Sat | None = None, from_level: int = 0) -> None:
        super().__init__(space, sat or EscalatingSat(), from_level)
        self._assumed: Sequence[int] = ()
        self._numbers: list[int] = []
        self._model: list[int] | None = None

    def solve(self, assumed: Sequence[int] = (), conflicts: int | None = None) -> bool | None:
        """Give None after about this many conflicts."""
        self._assumed, self._numbers, self._model = assumed, self.numbers_of(assumed), None
        if conflicts is None:
            return self.sat.solve(self._numbers)
        return self.sat.solve_within(conflicts, self._numbers)

    def values(self, inputs: list[int]) -> list[int]:
        """Return 0 or 1 for each of these inputs in the last model."""
        if self._model is None:
            self._model = self.sat.model()
        return self.values_in(self._model, inputs)

    def core(self) -> list[int]:
        """Return assumptions that suffice for the last answer, which was no."""
        literals = dict(zip(self._numbers, self._assumed, strict=True))
        return [literals[number] for number in self.sat.core()]
