"""What a worker does with a cube: make one attempt at it, or look ahead and split it."""

from dataclasses import replace
from functools import partial

from sqpl._containers.arrays import Vector
from sqpl._formula.circuit import Circuit
from sqpl._portfolio.attempt import Attempt, name_of
from sqpl._portfolio.preparation import simplified
from sqpl._portfolio.request import Request
from sqpl._portfolio.stages import accepts, module_of, run_stage
from sqpl._runtime.executor import Link
from sqpl._runtime.pool import Order
from sqpl._steps.cubes import Facts, Solution
from sqpl._steps.outcome import Chain, Problem, Qbf, Reduced, Verdict
from sqpl._steps.preparation import compacted_circuit
from sqpl._steps.task import Stats, Task
from sqpl._structure.cofactors import cofactor
from sqpl._structure.lookahead import splits_of


def solving(
    formula: Qbf, cube: Vector, attempt: Attempt, request: Request, task: Task, budget: float
) -> Order:
    """Its facts are the cube's solution, or none if the attempt gives up."""
    modules = {module_of(stage, formula) for stage in attempt.stages}
    return Order(
        ("cubes/" if len(cube) else "cluster/") + name_of(attempt.stages),
        partial(_solved, cube, attempt, request, task),
        (__name__, "sqpl._preprocess.linear", "sqpl._preprocess.circuit", *sorted(modules)),
        budget,
    )


def splitting(cube: Vector, depth: int, seconds: float) -> Order:
    """The paths of its facts begin at the cube."""
    return Order("cubes/lookahead", partial(_split, cube, depth, seconds), (__name__,))


def _solved(
    cube: Vector,
    attempt: Attempt,
    request: Request,
    task: Task,
    formula: Qbf,
    memory: int,
    link: Link,
) -> Facts:
    task = replace(task, memory=memory, stats=Stats(link.report))
    rest = Reduced(cofactor(formula, cube), Chain())
    if isinstance(rest.formula, Circuit) and len(cube):
        rest = compacted_circuit(rest.formula)
    start = simplified(rest.formula, request, task)
    verdict = start if isinstance(start, Verdict) else _verdict(attempt, start, request, task)
    return [] if verdict is None else [("", Solution.of(rest.undo(verdict), formula))]


def _verdict(
    attempt: Attempt, start: Reduced[Problem], request: Request, task: Task
) -> Verdict | None:
    rest = Reduced(start.formula, Chain())
    for stage in attempt.stages:
        if not accepts(stage, rest.formula):
            break
        outcome = run_stage(stage, rest, task, request.choices)
        if outcome is None:
            break
        if isinstance(outcome, Verdict):
            return start.undo(outcome.with_constants(start.formula, task.certify))
        rest = outcome
    return None


def _split(cube: Vector, depth: int, seconds: float, formula: Qbf, _: int, __: Link) -> Facts:
    return splits_of(cofactor(formula, cube), depth, seconds)
