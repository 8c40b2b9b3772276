"""Cover a specification with strategies.

Rule: find an input that has a solution, and that no strategy so far serves. Add the solution as a
constant strategy, and any functions that can be guessed from it. When no such input is left, each
input follows the first strategy that meets the specification there.

Soundness: a strategy is only followed where it works, so a wrong guess costs only time.

Source: circuit cofactoring (Ganai, Gupta and Ashar, ICCAD 2004), with the guesses of
`_refinement/guessing.py`.
"""

import numpy as np

from sqpl._engines.lazy.settings import Settings
from sqpl._evidence.decision_list import first_match
from sqpl._formula.workspace import Workspace
from sqpl._refinement.backoff import Backoff
from sqpl._refinement.guessing import Guesser
from sqpl._refinement.matrix import Matrix
from sqpl._refinement.solver import CircuitSolver
from sqpl._sat.solver import Sat
from sqpl._steps.outcome import OpenQbf, Verdict
from sqpl._steps.task import Task
from sqpl._structure.relation import Relation

# Where a strategy works, and its function for each output.
_Entry = tuple[int, list[int]]

_PRUNING_CONFLICTS = 3000
_MOST_PRUNED_SINGLY = 30


def solve(problem: OpenQbf, task: Task, settings: Settings) -> Verdict:
    relation = Relation(problem)
    # The guesses take the questions from level 0.
    space = Workspace(np.maximum(relation.levels - Relation.INPUT, 0))
    same = range(0, 2 * len(relation.levels), 2)
    [matrix] = space.copy_from(relation.space, [relation.matrix], same)
    failure = Matrix(space, matrix ^ 1)
    entries = _cover(failure, task, settings)
    with task.stats.timed("pruning"):
        entries = _needed(space, matrix, entries)
    functions = relation.space.copy_from(space, first_match(space, entries), same)
    return relation.verdict(list(zip(failure.opposed, functions, strict=False)))


def _cover(failure: Matrix, task: Task, settings: Settings) -> list[_Entry]:
    """The inputs are the player, who wants the specification to fail."""
    unserved = CircuitSolver(failure.space)
    unserved.require(failure.literal ^ 1)
    guesser = Guesser(failure, settings.first_batch, Backoff(), is_whole=True)
    entries: list[_Entry] = []
    while unserved.solve():
        reply = unserved.values(failure.opposed)
        copies = [("replies", reply, failure.at(reply))]
        if settings.learning and reply:
            copies += guesser.guesses(unserved.values(failure.own), reply)
        for _, strategy, fails in copies:
            unserved.require(fails)
            entries.append((fails ^ 1, strategy))
        task.stats.set("progress", strategies=len(entries))
    return entries


def _needed(space: Workspace, matrix: int, entries: list[_Entry]) -> list[_Entry]:
    """Drop the strategies that others make superfluous, as far as that is quick to show."""
    solver = CircuitSolver(space, sat := Sat("bounded"))
    solver.require(matrix)
    switches = {}
    for entry in reversed(entries):  # The late guesses are the best, and a core prefers the first.
        switch = space.new_input(0)
        solver.require_any([switch ^ 1, entry[0] ^ 1])
        switches[switch] = entry
    kept = list(switches)

    def shrink_to(tried: list[int]) -> None:
        left = _PRUNING_CONFLICTS - sat.conflicts()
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
