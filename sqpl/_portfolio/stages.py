"""Run one stage of an attempt. This is all that a worker of the race does."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from sqpl._formula.dqbf import Dqbf
from sqpl._formula.pcnf import Pcnf
from sqpl._portfolio.attempt import Stage
from sqpl._portfolio.options import STEPS, Choices
from sqpl._runtime.executor import Job, Link
from sqpl._steps.outcome import OpenQbf, Problem, Qbf, Reduced, Verdict
from sqpl._steps.preparation import then
from sqpl._steps.task import Stats, Task

Conversion = Callable[[Any], Reduced[Qbf]]

_TAKE_CLAUSES = "preprocess", "definitions", "constants", "determinize"


def accepts(stage: Stage, formula: Problem) -> bool:
    if stage.step != "determinize":
        return True
    if isinstance(formula, Dqbf | OpenQbf):
        return isinstance(formula, OpenQbf) and formula.is_specification and not stage.negated
    return (formula.with_players_swapped() if stage.negated else formula).is_forall_exists


def is_propositional(formula: Problem) -> bool:
    return isinstance(formula, Pcnf) and not formula.levels.any()


def are_same_clauses(first: Problem, second: Problem) -> bool:
    return (
        isinstance(first, Pcnf)
        and isinstance(second, Pcnf)
        and np.array_equal(first.starts, second.starts)
        and np.array_equal(first.literals, second.literals)
        and np.array_equal(first.levels, second.levels)
    )


def job_for(stage: Stage, start: Reduced[Problem], task: Task, choices: Choices) -> Job:
    run = partial(_linked, stage, start, task, choices)
    return Job(run, (__name__, module_of(stage, start.formula)))


def module_of(stage: Stage, formula: Problem) -> str:
    kinds: dict[type, str] = {} if stage.closed else {Dqbf: "dependent", OpenQbf: "free"}
    return f"{STEPS[stage.step]}.{kinds.get(type(formula), 'engine')}"


def run_stage(
    stage: Stage, start: Reduced[Problem], task: Task, choices: Choices
) -> Verdict | Reduced[Problem] | None:
    """Return an outcome that refers to the formula before `start`, or None if the step gave up."""
    task = replace(task, seed=(task.seed + stage.seed) % 2**31)
    solve = import_module(module_of(stage, start.formula)).solve
    converted: Any = start  # Only a QBF has conversions, but a step may take any problem.
    is_open = isinstance(start.formula, OpenQbf) and not stage.closed
    for conversion in (
        [] if is_open or isinstance(start.formula, Dqbf) else _conversions(stage, task.seed)
    ):
        converted = then(converted, conversion, task.certify)
    if isinstance(converted, Verdict):
        return converted
    outcome = solve(converted.formula, task, stage.settings_with(choices))
    return None if outcome is None else then(converted, lambda _: outcome, task.certify)


def _conversions(stage: Stage, seed: int) -> list[Conversion]:
    from sqpl._structure import forms, shuffling

    wanted: list[tuple[object, Conversion]] = [
        (stage.closed, forms.closed),
        (stage.negated, forms.negation),
        (stage.step in _TAKE_CLAUSES, forms.clauses_of),
        (stage.seed, partial(shuffling.shuffled, seed=seed)),
        (stage.step == "nested", forms.tree_of),
    ]
    return [change for applies, change in wanted if applies]


def _linked(
    stage: Stage, start: Reduced[Problem], task: Task, choices: Choices, link: Link
) -> object:
    return run_stage(stage, start, replace(task, stats=Stats(link.report)), choices)
