"""The work that is done once, before the race, and shared by all attempts."""

from typing import NamedTuple

from sqpl._formula.pcnf import Pcnf
from sqpl._portfolio.request import Request
from sqpl._preprocess.opening import simplified
from sqpl._steps.outcome import Chain, Problem, Reduced, Verdict
from sqpl._steps.preparation import compacted
from sqpl._steps.task import Task

# Each part gets attempts of its own, which are not worth starting for a handful of clauses.
_MOST_PARTS = 6
_FEWEST_CLAUSES = 100


class Parts(NamedTuple):
    """`whole` is the prepared formula. It is true exactly if all its `parts` are."""

    whole: Reduced[Problem]
    parts: list[Reduced[Problem]]

    def joined(self, verdicts: list[Verdict]) -> Verdict:
        """Return the verdict on the user's formula, from one that refutes a part or from all."""
        if len(verdicts) == 1:
            return self.whole.undo(verdicts[0])
        from sqpl._structure.components import joined

        assert isinstance(self.whole.formula, Pcnf)
        return self.whole.undo(joined(self.whole.formula, verdicts))


def parts_of(formula: Problem, request: Request, task: Task) -> Verdict | Parts:
    """Decide the formula by the cheap rules, or return what the race is to work on."""
    start = simplified(formula, task, request.is_analysed, request.sweeps)
    if isinstance(start, Verdict):
        return start
    parts: list[Reduced[Problem]] = [Reduced(start.formula, Chain())]
    if isinstance(start.formula, Pcnf) and request.is_analysed:
        from sqpl._structure.components import independent_parts
        from sqpl._structure.gates import recover

        components = independent_parts(start.formula, _MOST_PARTS, _FEWEST_CLAUSES)
        if len(components) > 1:
            parts = [compacted(component) for component in components]
        for part in parts:
            assert isinstance(part.formula, Pcnf)
            recover(part.formula)  # The formula keeps its gates, and takes them to the workers.
    return Parts(start, parts)
