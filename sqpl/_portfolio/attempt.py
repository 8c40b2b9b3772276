"""One try at a formula: a step with its settings, and what follows if it only simplifies."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from sqpl._formula.forms import Chain, Conversion, Formula, Outcome, negation, prepared
from sqpl._formula.outcome import Reduced, Verdict
from sqpl._formula.task import Stats, Task
from sqpl._portfolio.options import settings_for, solver_for

Successors = Callable[[Formula], Sequence["Attempt"]]

EITHER = frozenset({False, True})


@dataclass(frozen=True)
class Attempt:
    """Attempts get time in proportion to `weight`, once the others have had `delay` seconds each.

    `forms` are applied before the step. `settles` holds the verdicts for which it can give the
    certificate or proof that was asked for.
    """

    step: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    weight: float = 1.0
    delay: float = 0.0
    forms: tuple[Conversion, ...] = ()
    settles: frozenset[bool] = EITHER
    then: Successors | None = None

    @property
    def name(self) -> str:
        return f"negation+{self.step}" if negation in self.forms else self.step

    def job(self, start: Reduced[Formula], task: Task) -> Callable[[Stats], Outcome]:
        """Return what a worker runs. Its outcome refers to the formula before `start`."""
        return partial(_run, replace(self, then=None), start, task)


def _run(attempt: Attempt, start: Reduced[Formula], task: Task, stats: Stats) -> Outcome:
    task = replace(task, stats=stats)

    def step(formula: Formula) -> Outcome:
        settings = settings_for(attempt.step, attempt.settings)
        return solver_for(attempt.step)(formula, task, settings)

    formula, undos = start.formula, [start.undo]
    prepare = partial(prepared, certify=task.certify)
    for change in (*attempt.forms, step):
        for stage in change, prepare:
            outcome = stage(formula)
            if isinstance(outcome, Verdict):
                return Chain(tuple(undos))(outcome)
            formula = outcome.formula
            undos.append(outcome.undo)
    return Reduced(formula, Chain(tuple(undos)))
