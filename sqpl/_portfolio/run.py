"""One call's request and limits, and the work before and after its race."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

from sqpl._containers.rows import Rows, named
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._portfolio.request import Request
from sqpl._preprocess.opening import simplified
from sqpl._runtime.limits import Limits
from sqpl._steps.outcome import Chain, Problem, Qbf, Reduced, Verdict, size_of
from sqpl._steps.preparation import compacted
from sqpl._steps.task import Stats, Task

# Sizes in literals or gates. Work on a small formula ends within a tenth of a second, and needs no
# worker to hold it to the limits. Array operations take that long only on a much larger one, and
# sweeping a circuit on a smaller one.
_TINY = 500
_SMALL = 30_000
_ARRAY_SPEED = 20
_SWEEPING_COST = 10
# The search is the likely winner on easy clauses. A tiny formula gets about a millisecond of it at
# once. What the cheap rules leave of any other gets some tens, unless the set-up would take those.
_SEARCHED = 60_000
_FIRST_ROUNDS = 1
_SECOND_ROUNDS = 96
# Each part gets attempts of its own, which are not worth starting for a handful of clauses.
_MOST_PARTS = 6
_FEWEST_CLAUSES = 100

Value = TypeVar("Value")
Found = tuple[Verdict, str]  # A verdict, and who found it.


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


class Run:
    """One call's request and limits, and the figures of all that it does."""

    def __init__(self, request: Request, limits: Limits, herbrand: bool = True) -> None:
        self.rows: Rows = {}
        self.request = request
        self.limits = limits
        certify = request.certify or request.verify
        self.task = Task(certify, request.seed, limits.budget, Stats(), request.prove, herbrand)

    def start(self, formula: Problem) -> Found | Parts:
        """Do what comes before a race. Return a verdict with who found it, or what is left."""
        self.limits.check()
        work = size_of(formula) * (_SWEEPING_COST if isinstance(formula, Circuit) else 1)
        if isinstance(formula, Pcnf) and not self.request.is_analysed:
            work //= _ARRAY_SPEED
        prepare = partial(_prepared, formula, self.request, self.task)
        outcome, rows = self.call("preparation", prepare, work)
        self.rows |= rows
        return outcome

    def undone(self, undo: Callable[[], Verdict], size: int) -> Verdict:
        """Undoing is linear, and worth overrunning a time limit for. Only `cancel` cannot wait."""
        return self.call("undoing", undo, 0 if self.limits.cancel is None else size // _ARRAY_SPEED)

    def call(self, name: str, function: Callable[[], Value], size: int) -> Value:
        """Call a picklable function within the limits, given the size of what it works on."""
        if size < _SMALL:
            return function()
        from sqpl._runtime.race import within_limits

        return within_limits(name, function, self.limits, self.rows)


def _prepared(formula: Problem, request: Request, task: Task) -> tuple[Found | Parts, Rows]:
    """Also return the figures, since this may run in a worker."""
    rules, search = Stats(), Stats()

    def searched(formula: Qbf, rounds: int) -> Verdict | None:
        if not request.is_analysed or size_of(formula) >= _SEARCHED:
            return None
        from sqpl._engines.search.engine import short_search

        switches = request.choices.get("search", {})
        return short_search(formula, replace(task, stats=search), rounds, **switches)

    is_tiny = size_of(formula) < _TINY
    if is_tiny and isinstance(formula, Qbf) and (verdict := searched(formula, _FIRST_ROUNDS)):
        return (verdict, "search"), named("search", search.rows)
    parts = parts_of(formula, request, replace(task, stats=rules))
    rows = named("preparation", rules.rows)
    if isinstance(parts, Verdict):
        return (parts, "preparation"), rows
    rest = parts.whole
    if isinstance(rest.formula, Pcnf) and (verdict := searched(rest.formula, _SECOND_ROUNDS)):
        return (rest.undo(verdict), "search"), rows | named("search", search.rows)
    return parts, rows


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
