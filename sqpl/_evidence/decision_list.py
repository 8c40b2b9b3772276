# cython: infer_types=True
"""A block's functions from a decision list: conditions, each with the move that wins under it.

Rule: an entry's *selector* is true where its condition is the first to hold. A variable is the
disjunction of the selectors that give it its rarer value. It is arbitrary where no condition holds,
or where the first entry that does leaves it out.
"""

from collections.abc import Sequence

from sqpl._containers.stack import Stack
from sqpl._formula.aig import FALSE, TRUE, Aig


def first_match(aig: Aig, entries: Sequence[tuple[int, Sequence[int]]]) -> list[int]:
    """Return the move of the first entry whose condition holds. All are literals of `aig`."""
    selectors = selectors_of(aig, [condition for condition, _ in entries])
    moves = [move for _, move in entries]
    return [selected(aig, selectors, values) for values in zip(*moves, strict=True)]


def selectors_of(aig: Aig, conditions: list[int]) -> list[int]:
    """Return for each condition where it is the first to hold. The last is taken to be true."""
    selectors, none_yet = [], TRUE
    for condition in conditions[: len(conditions) - 1]:
        selectors.append(aig.conjoin(none_yet, condition))
        none_yet = aig.conjoin(none_yet, condition ^ 1)
    return [*selectors, none_yet] if conditions else []


def selected(aig: Aig, selectors: list[int], values: Sequence[int]) -> int:
    """Return the value whose selector holds, given that at most one does."""
    if len(set(values)) == 1:
        return values[0]
    usual = int(values.count(TRUE) > values.count(FALSE))
    cases: dict[int, int] = {}
    for selector, value in zip(selectors, values, strict=True):
        if value != usual:
            cases[value] = aig.disjoin(cases.get(value, FALSE), selector)
    return aig.any_of([aig.conjoin(where, value ^ usual) for value, where in cases.items()]) ^ usual


class DecisionList:
    """Collects entries that each set only a few variables.

    `assignments[v]` has pairs of an entry's index and the literal that it gives to v.
    """

    def __init__(self, aig: Aig) -> None:
        self.aig = aig
        self.conditions: list[int] = []
        self.assignments: dict[int, Stack] = {}

    def add(self, condition: int, move: dict[int, int]) -> None:
        self.begin(condition)
        for variable, value in move.items():
            self.assign(variable, value)

    def variables(self) -> list[int]:
        return list(self.assignments)

    def begin(self, condition: int) -> int:
        """Begin an entry, to which `assign` adds each variable at most once."""
        self.conditions.append(condition)
        return 0

    def assign(self, variable: int, value: int) -> int:
        pairs = self.assignments.get(variable)
        if pairs is None:
            pairs = self.assignments[variable] = Stack()
        pairs.push(len(self.conditions) - 1)
        return pairs.push(value)

    def functions(self) -> list[tuple[int, int]]:
        """Return each variable that some entry sets, with its function."""
        selectors = selectors_of(self.aig, self.conditions)
        functions = []
        for variable, pairs in self.assignments.items():
            entries, values = pairs.vector().reshape(-1, 2).T.tolist()
            own = [selectors[entry] for entry in entries]
            functions.append((variable, selected(self.aig, own, values)))
        return functions
