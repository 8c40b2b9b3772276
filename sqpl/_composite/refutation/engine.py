"""Two engines take turns on budgets of steps, not of time, so that a run repeats exactly."""

from contextlib import suppress
from dataclasses import replace
from itertools import cycle

from sqpl._composite.refutation.settings import Settings
from sqpl._engines.abstraction import engine as abstraction
from sqpl._engines.abstraction.settings import Settings as AbstractionSettings
from sqpl._engines.lazy import engine as lazy
from sqpl._engines.lazy.settings import Settings as LazySettings
from sqpl._steps.outcome import Qbf, Verdict
from sqpl._steps.task import OutOfBudget, Stats, Task


def solve(formula: Qbf, task: Task, settings: Settings) -> Verdict:
    def by_abstraction(turn: Task) -> Verdict:
        return abstraction.solve(formula, turn, AbstractionSettings(expansion_gates=0))

    def by_expansion(turn: Task) -> Verdict:
        return lazy.solve(formula, turn, LazySettings(from_proof=True))

    engines, budget = cycle([by_abstraction, by_expansion]), settings.first_turn
    while True:
        stats = Stats(lambda _: task.stats.add("progress", steps=1), budget)
        with suppress(OutOfBudget):
            return next(engines)(replace(task, stats=stats))
        budget *= 2
