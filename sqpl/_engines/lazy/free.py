"""Cover a specification with strategies.

Rule: find an input that has a solution, and that no strategy so far serves. Add the solution as a
constant strategy, and any functions that can be guessed from it. When no such input is left, each
input follows the first strategy that meets the specification there. If the specification falls into
cases, they are covered in turn, with what their equations give.

Soundness: a strategy is only followed where it works, so a wrong guess costs only time.

Source: circuit cofactoring (Ganai, Gupta and Ashar, ICCAD 2004), with the guesses of
`_refinement/guessing.py`.
"""

from collections.abc import Iterator

import numpy as np

from sqpl._engines.lazy.copying import copied_word
from sqpl._engines.lazy.settings import Settings
from sqpl._evidence.decision_list import first_match
from sqpl._formula.aig import FALSE, TRUE
from sqpl._formula.workspace import Workspace
from sqpl._refinement.backoff import Backoff
from sqpl._refinement.guessing import Guesser
from sqpl._refinement.matrix import Matrix, literals_of
from sqpl._refinement.solver import CircuitSolver
from sqpl._sat.solver import EscalatingSat, Sat
from sqpl._sat.sweeping import swept
from sqpl._steps.outcome import Equivalent, OpenQbf, Verdict
from sqpl._steps.task import Task
from sqpl._structure.cases import Case, cases_of
from sqpl._structure.equations import substituted
from sqpl._structure.inversion import inverse
from sqpl._structure.relation import Relation

# Where a strategy works, and its function for each output.
_Entry = tuple[int, list[int]]

_EASY_CONFLICTS = 50_000
_MOST_SWEPT, _SWEEPING_EFFORT = 10_000, 1_000_000
_PRUNING_CONFLICTS = 3000
_PRUNING_VISITS = 20_000_000  # Conflicts times nodes.
_MOST_PRUNED_SINGLY = 30


def solve(problem: OpenQbf, task: Task, settings: Settings) -> Verdict:
    relation = Relation(problem)
    outputs = relation.outputs()
    condition, goals = relation.conjuncts(relation.matrix)
    # The guesses take the questions from level 0.
    space = Workspace(np.maximum(relation.levels - Relation.INPUT, 0))
    same = range(0, 2 * len(relation.levels), 2)
    roots = [relation.guard, condition, relation.space.all_of(goals)]
    guard, condition, goal = space.copy_from(relation.space, roots, same)
    unserved = CircuitSolver(space, EscalatingSat(_EASY_CONFLICTS, "bounded"))
    unserved.require(condition)
    known = _conjuncts_as_values(space, condition)
    entries: list[_Entry] = []
    copied = copied_word(space, condition, goal) if settings.learning else None
    for case in [copied] if copied else _cases(space, goal):
        functions = [case.solved.get(output, 2 * output) for output in outputs]
        for works, strategy in _cover(unserved, case.goal, known, settings):
            values = dict.fromkeys(outputs, FALSE) | strategy
            entries.append((works, substituted(space, functions, values)))
            task.stats.set("progress", strategies=len(entries))
    is_total = _is_total(unserved, guard, condition)
    with task.stats.timed("pruning"):
        entries = _needed(space, space.conjoin(condition, goal), entries)
    functions = relation.space.copy_from(space, first_match(space, entries), same)
    verdict = relation.verdict(list(zip(outputs, functions, strict=False)))
    return Equivalent.of(verdict, TRUE) if is_total else verdict


def _cases(space: Workspace, goal: int) -> Iterator[Case]:
    for case in cases_of(space, _swept(space, goal), 1):
        rest = _swept(space, case.goal) if case.solved else case.goal
        inverted = inverse(space, rest, 1)
        yield case.then(space, Case(substituted(space, [rest], inverted)[0], inverted))


def _swept(space: Workspace, goal: int) -> int:
    """Hashing does not see that an equation between sums holds once it is solved for an output."""
    levels = np.asarray(space.level)[: space.inputs + 1]
    if space.level[goal >> 1] < 1 or len(space.nodes_below(goal, 0)) > _MOST_SWEPT:
        return goal
    aig, parts = swept(space, space.conjuncts(goal, 1), levels, _SWEEPING_EFFORT)
    return space.all_of(space.copy_from(aig, parts, range(0, 2 * len(levels), 2)))


def _cover(
    unserved: CircuitSolver, goal: int, known: dict[int, int], settings: Settings
) -> Iterator[tuple[int, dict[int, int]]]:
    """Yield strategies with where they work. The inputs are the player, who wants them to fail.

    Only the inputs count at which the nodes have the `known` values.
    """
    space = unserved.space
    failure = Matrix(space, goal ^ 1)
    if not failure.opposed:
        unserved.require(goal ^ 1)
        yield goal, {}
        return
    has_solution = space.new_input(0)
    unserved.require(goal, unless=has_solution ^ 1)
    guesser = Guesser(failure, settings.first_batch, Backoff(), is_whole=True)
    # While every input turns out to have a solution, the last answer can show that all have.
    assumed: list[int] = []
    while unserved.solve(assumed):
        question = unserved.values(failure.own)
        if not (assumed or unserved.solve([has_solution, *literals_of(failure.own, question)])):
            assumed = [has_solution]
            continue
        reply = unserved.values(failure.opposed)
        copies = [("replies", reply, failure.at(reply))]
        if settings.learning:
            copies += guesser.guesses(question, reply)
        for _, strategy, copy in copies:
            # Where an invariant has to be kept, a copy repeats many clauses that are known to hold.
            [fails] = substituted(space, [copy], known) if known else [copy]
            unserved.require(fails)
            yield fails ^ 1, dict(zip(failure.opposed, strategy, strict=True))


def _conjuncts_as_values(space: Workspace, literal: int) -> dict[int, int]:
    """Return the value that a literal gives to the node of each of its conjuncts."""
    return {part >> 1: ~part & 1 for part in space.split([literal]) if part != FALSE}


def _is_total(unserved: CircuitSolver, guard: int, condition: int) -> bool:
    """What the solver has learned mostly shows at once if every input is served."""
    space = unserved.space
    [rest] = substituted(space, [condition], _conjuncts_as_values(space, guard ^ 1))
    outside = CircuitSolver(space, Sat("bounded"))
    outside.require(space.disjoin(guard, rest) ^ 1)
    return all(each.solve((), _EASY_CONFLICTS) is False for each in (unserved, outside))


def _needed(space: Workspace, matrix: int, entries: list[_Entry]) -> list[_Entry]:
    """Drop the strategies that others make superfluous, as far as that is quick to show."""
    if len(entries) < 2:
        return entries
    solver = CircuitSolver(space, sat := Sat("bounded"))
    solver.require(matrix)
    switches = {}
    for entry in reversed(entries):  # The late guesses are the best, and a core prefers the first.
        switch = space.new_input(0)
        solver.require_any([switch ^ 1, entry[0] ^ 1])
        switches[switch] = entry
    kept = list(switches)

    def shrink_to(tried: list[int]) -> None:
        left = min(_PRUNING_CONFLICTS, _PRUNING_VISITS // space.size) - sat.conflicts()
        if left > 0 and solver.solve(tried, left) is False:
            core = set(solver.core())
            kept[:] = [switch for switch in tried if switch in core]

    # A few of the latest are often enough.
    for exponent in range(len(kept).bit_length() + 1):
        shrink_to(kept[: 1 << exponent])
    for switch in kept[::-1][:_MOST_PRUNED_SINGLY]:
        if switch in kept:
            shrink_to([other for other in kept if other != switch])
    return [switches[switch] for switch in kept]
