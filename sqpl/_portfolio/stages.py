"""What a worker does: one stage of an attempt at a part, or a whole attempt at a cube."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from typing import Any

from sqpl._containers.arrays import Vector
from sqpl._formula.circuit import Circuit
from sqpl._formula.dqbf import Dqbf
from sqpl._portfolio.attempt import Stage, Stages
from sqpl._portfolio.request import Request
from sqpl._portfolio.steps import STEPS, Choices
from sqpl._preprocess.opening import simplified
from sqpl._runtime.job import Job, Link
from sqpl._steps.cubes import Facts, Solution
from sqpl._steps.outcome import Chain, OpenQbf, Problem, Qbf, Reduced, Verdict, size_of
from sqpl._steps.plays import Plays
from sqpl._steps.preparation import compacted_circuit, then
from sqpl._steps.task import Stats, Task
from sqpl._structure import forms, shuffling
from sqpl._structure.cofactors import cofactor

DECIDED = "decided"  # A worker posts this once only its functions are missing.
# What a worker is expected to need, until it has shown that it needs more.
_BYTES = 8 << 20
_BYTES_PER_LITERAL = 150
# Every cube is simplified first, so these are loaded once and not by each worker.
_SIMPLIFYING = "sqpl._preprocess.idle", "sqpl._preprocess.linear", "sqpl._preprocess.circuit"


def memory_estimate(formula: Problem) -> int:
    return _BYTES + _BYTES_PER_LITERAL * size_of(formula)


def accepts(stage: Stage, formula: Problem) -> bool:
    if not STEPS[stage.step].only_forall_exists:
        return True
    if isinstance(formula, Dqbf | OpenQbf):
        return isinstance(formula, OpenQbf) and formula.is_specification and not stage.negated
    return (formula.with_players_swapped() if stage.negated else formula).is_forall_exists


def stage_job(stage: Stage, start: Reduced[Problem], task: Task, choices: Choices) -> Job:
    work = partial(run_stage, stage, start, choices=choices)
    shares = not (stage.negated or stage.seed or stage.closed)  # Those renumber the variables.
    return Job(partial(_linked, work, task, shares), (__name__, _module_of(stage, start.formula)))


def cube_job(formula: Qbf, cube: Vector, stages: Stages, request: Request, task: Task) -> Job:
    """Its facts are the cube's solution, or none if the attempt gives up."""
    modules = __name__, *_SIMPLIFYING, *(_module_of(each, formula) for each in stages)
    work = partial(_solved, formula, cube, stages, request)
    return Job(partial(_linked, work, task, False), modules)


def run_stage(
    stage: Stage, start: Reduced[Problem], task: Task, choices: Choices
) -> Verdict | Reduced[Problem] | None:
    """Return an outcome that refers to the formula before `start`, or None if the step gave up."""
    task = replace(task, seed=(task.seed + stage.seed) % 2**31)
    form = STEPS[stage.step].form
    converted: Any = start  # Only a QBF has conversions, but a step may take any problem.
    conversions: list[tuple[object, Callable[[Any], Reduced[Qbf]]]] = [
        (stage.closed, forms.closed),
        (stage.negated, forms.negation),
        (form == "clauses", forms.clauses_of),
        (stage.seed, partial(shuffling.shuffled, seed=task.seed)),
        (form == "tree", forms.tree_of),
    ]
    for applies, conversion in conversions:
        if applies and (stage.closed or isinstance(start.formula, Qbf)):
            converted = then(converted, conversion, task.certify)
    if isinstance(converted, Verdict):
        return converted
    solve = import_module(_module_of(stage, start.formula)).solve
    outcome = solve(converted.formula, task, stage.settings_with(choices))
    return None if outcome is None else then(converted, lambda _: outcome, task.certify)


def _solved(formula: Qbf, cube: Vector, stages: Stages, request: Request, task: Task) -> Facts:
    rest = Reduced(cofactor(formula, cube), Chain())
    if isinstance(rest.formula, Circuit) and len(cube):
        rest = compacted_circuit(rest.formula)
    outcome: Verdict | Reduced[Problem] | None
    outcome = simplified(rest.formula, task, request.is_analysed, request.sweeps)
    for stage in stages:
        if isinstance(outcome, Reduced):
            fits = accepts(stage, outcome.formula)
            outcome = run_stage(stage, outcome, task, request.choices) if fits else None
    if not isinstance(outcome, Verdict):
        return []
    return [("", Solution.of(rest.undo(outcome).with_constants(formula, task.certify), formula))]


def _module_of(stage: Stage, formula: Problem) -> str:
    kinds: dict[type, str] = {} if stage.closed else {Dqbf: "dependent", OpenQbf: "free"}
    return f"{STEPS[stage.step].package}.{kinds.get(type(formula), 'engine')}"


def _linked(work: Callable[[Task], object], task: Task, shares: bool, link: Link) -> object:
    plays, memory = Plays(link.trade) if shares else None, link.memory or task.memory
    task = replace(task, stats=Stats(link.report), memory=memory, plays=plays)
    return work(replace(task, when_decided=cache(partial(link.post, DECIDED))))
