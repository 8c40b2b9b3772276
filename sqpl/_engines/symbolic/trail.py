"""The steps from which functions are rebuilt.

For Skolem functions every rule undoes itself with steps of one shape: "make this literal true in
this scenario, where these other literals are false". The last step is undone first. The functions
are built as circuits, because a composition can be small as a circuit and huge as a BDD.
"""

import copy
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from sqpl._bdd.circuits import Circuits
from sqpl._bdd.forest import Diagram, Forest
from sqpl._formula.aig import TRUE, Aig
from sqpl._steps.outcome import Verdict

Literals = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class SkolemReconstruction:
    """Steps whose scenarios are literals of `aig`, so that they can leave the process.

    They may also concern copies of variables, which have numbers beyond the verdict's.
    """

    aig: Aig
    steps: list[tuple[int, int, Literals]]

    def __call__(self, verdict: Verdict) -> Verdict:
        aig, functions = verdict.aig, defaultdict(int, enumerate(verdict.functions))
        scenarios = aig.copy_from(self.aig, [step[1] for step in self.steps], verdict.functions)
        for (literal, _, others), where in zip(self.steps[::-1], scenarios[::-1], strict=True):
            _undo(aig, functions, literal, where, others)
        verdict.functions = [functions[variable] for variable in range(len(verdict.functions))]
        return verdict


def _undo(aig: Aig, functions: dict[int, int], literal: int, where: int, others: Literals) -> None:
    for other in others:
        where = aig.conjoin(where, functions[other >> 1] ^ other & 1 ^ 1)
    negative = literal & 1
    functions[literal >> 1] = aig.disjoin(where, functions[literal >> 1] ^ negative) ^ negative


class Reduction(NamedTuple):
    """A clause whose scenario was projected onto the universals `kept`."""

    literals: list[int]
    scenario: Diagram
    kept: int


class SymbolicUndos:
    """A step holds where both a literal of `aig` and a scenario do.

    For Herbrand functions, `reductions` has each projection under its number among the reasons.

    A rule tells the `listener`, if there is one, what it has found: a kind of `sqpl.Finding`, the
    number of a scenario, and one or two tuples of literals.
    """

    def __init__(
        self, forest: Forest, variable_count: int, certify: bool, herbrand: bool = False
    ) -> None:
        self.aig = Aig(variable_count)
        self.circuits = Circuits(forest, self.aig)
        self.certify = certify
        self.reductions: dict[int, Reduction] | None = {} if herbrand else None
        self.listener: Callable[..., None] | None = None
        self._true = forest.true
        self._steps: list[tuple[int, int, Diagram, Literals]] = []

    def __len__(self) -> int:
        return len(self._steps)

    def copy(self) -> "SymbolicUndos":
        """Both go on building in one graph, whose gates never change."""
        other = copy.copy(self)
        other._steps = self._steps.copy()
        return other

    def has_step_for(self, variable: int) -> bool:
        return any(step[0] >> 1 == variable for step in self._steps)

    def force(self, literal: int, scenario: Diagram, others: Literals = ()) -> None:
        self._steps.append((literal, TRUE, scenario, others))

    def define(self, variable: int, function: int) -> None:
        """Make a variable equal to a literal of `aig`."""
        self._steps.append((2 * variable, function, self._true, ()))
        self.force(2 * variable + 1, self._true)

    def reduce(self, event: int, literals: list[int], scenario: Diagram, kept: int) -> None:
        assert self.reductions is not None
        self.reductions[event] = Reduction(literals, scenario, kept)

    def truncate(self, length: int) -> None:
        del self._steps[length:]

    def replay(self, start: int = 0) -> SkolemReconstruction:
        steps = [
            (literal, self.aig.conjoin(condition, self.circuits.of(scenario)), others)
            for literal, condition, scenario, others in self._steps[start:]
        ]
        return SkolemReconstruction(self.aig, steps)

    def functions_since(self, start: int, variables: list[int]) -> dict[int, int]:
        """Undo just the steps from `start` on, and return the functions of `variables`."""
        functions: dict[int, int] = defaultdict(int)
        for step in reversed(self.replay(start).steps):
            _undo(self.aig, functions, *step)
        return {variable: functions[variable] for variable in variables}
