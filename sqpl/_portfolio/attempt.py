"""One try at a formula: a step with its settings, and what follows if it only simplifies."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sqpl._formula.outcome import Reduced, Undo, Verdict, compacted, trivial_verdict
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.task import Stats, Task
from sqpl._portfolio.options import settings_for, solver_for

Successors = Callable[[Pcnf], Sequence["Attempt"]]


@dataclass(frozen=True)
class Attempt:
    """Attempts get time in proportion to `weight`, once the others have had `delay` seconds each.

    `refutes` says whether it certifies a false verdict.
    """

    step: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    weight: float = 1.0
    delay: float = 0.0
    refutes: bool = False
    then: Successors | None = None


@dataclass(frozen=True)
class Chain:
    """Undo steps, in the order in which the formula was changed."""

    steps: tuple[Undo, ...] = ()

    def __call__(self, verdict: Verdict) -> Verdict:
        for undo in reversed(self.steps):
            verdict = undo(verdict)
        return verdict


def prepared(formula: Pcnf, certify: bool) -> Verdict | Reduced[Pcnf]:
    """Decide a trivial formula, or bring it into the form that engines expect."""
    formula = formula.cleaned()
    return trivial_verdict(formula, certify) or compacted(formula)


def run_step(
    step: str, settings: Mapping[str, Any], start: Reduced[Pcnf], task: Task, stats: Stats
) -> Verdict | Reduced[Pcnf]:
    """Run a step on `start.formula`. The outcome refers to the formula before `start`."""
    task = replace(task, stats=stats)
    outcome = solver_for(step)(start.formula, task, settings_for(step, settings))
    steps = [start.undo]
    if isinstance(outcome, Reduced):
        steps.append(outcome.undo)
        outcome = prepared(outcome.formula, task.certify)
    if isinstance(outcome, Reduced):
        return Reduced(outcome.formula, Chain((*steps, outcome.undo)))
    return Chain(tuple(steps))(outcome)
