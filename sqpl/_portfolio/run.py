"""One call's request and limits, and the work before and after its race."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from sqpl._containers.rows import Rows
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._portfolio.preparation import Parts, is_analysed, parts_of, short_search
from sqpl._portfolio.request import Request
from sqpl._runtime.limits import Limits
from sqpl._steps.outcome import Problem, Verdict, size_of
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

Value = TypeVar("Value")
Found = tuple[Verdict, str]  # A verdict, and who found it.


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
        request, size = self.request, size_of(formula)
        searched = _SEARCHED * is_analysed(request)
        if size < min(_TINY, searched) and isinstance(formula, Pcnf | Circuit):
            task = replace(self.task, stats=Stats())
            if verdict := short_search(formula, request, task, _FIRST_ROUNDS):
                self._record("search", task.stats.rows)
                return verdict, "search"
        work = size * _SWEEPING_COST if isinstance(formula, Circuit) else size
        if isinstance(formula, Pcnf) and not is_analysed(request):
            work //= _ARRAY_SPEED
        prepare = partial(_prepared, formula, request, self.task, searched)
        outcome, steps = self.call("preparation", prepare, work)
        for name, rows in steps.items():
            self._record(name, rows)
        return (outcome, list(steps)[-1]) if isinstance(outcome, Verdict) else outcome

    def undone(self, undo: Callable[[], Verdict], size: int) -> Verdict:
        """Undoing is linear, and worth overrunning a time limit for. Only `cancel` cannot wait."""
        return self.call("undoing", undo, 0 if self.limits.cancel is None else size // _ARRAY_SPEED)

    def call(self, name: str, function: Callable[[], Value], size: int) -> Value:
        """Call a picklable function within the limits, given the size of what it works on."""
        if size < _SMALL:
            return function()
        from sqpl._runtime.race import within_limits

        return within_limits(name, function, self.limits, self.rows)

    def _record(self, name: str, rows: Rows) -> None:
        self.rows.update({f"{name}/{row}": figures for row, figures in rows.items()})


def _prepared(
    formula: Problem, request: Request, task: Task, searched: int
) -> tuple[Verdict | Parts, dict[str, Rows]]:
    """Also return the figures of each step. A verdict comes from the last."""
    rules, search = Stats(), Stats()
    parts = parts_of(formula, request, replace(task, stats=rules))
    steps = {"preparation": rules.rows}
    if isinstance(parts, Parts):
        rest, task = parts.whole.formula, replace(task, stats=search)
        if isinstance(rest, Pcnf) and size_of(rest) < searched:
            verdict = short_search(rest, request, task, _SECOND_ROUNDS)
            if verdict is not None:
                return parts.whole.undo(verdict), steps | {"search": search.rows}
    return parts, steps
