"""Cover a specification with strategies.

Rule: find an input that has a solution, and that no strategy so far serves. Add the solution as a
constant strategy, and any functions that can be guessed from it. When no such input is left, each
input follows the first strategy that meets the specification there.

Soundness: a strategy is only followed where it works, so a wrong guess costs only time.

Source: circuit cofactoring (Ganai, Gupta and Ashar, ICCAD 2004), with the guesses of `learning.py`
and `projection.py`.
"""

import numpy as np

from sqpl._engines.lazy.learning import Learner
from sqpl._engines.lazy.projection import projected
from sqpl._engines.lazy.settings import Settings
from sqpl._evidence.decision_list import first_match
from sqpl._formula.workspace import Workspace
from sqpl._sat.polarity import PolarityEncoder
from sqpl._sat.solver import EscalatingSat, Sat
from sqpl._steps.outcome import OpenQbf, Verdict
from sqpl._steps.task import Task
from sqpl._structure.equations import substituted
from sqpl._structure.relation import Relation

# Where a strategy works, and its function for each output.
_Entry = tuple[int, list[int]]

_PRUNING_CONFLICTS = 3000
_MOST_PRUNED_SINGLY = 30


def solve(problem: OpenQbf, task: Task, settings: Settings) -> Verdict:
    relation = Relation(problem)
    inputs, outputs = relation.inputs(), relation.outputs()
    # The guesses take the questions from level 0.
    space = Workspace(np.maximum(relation.levels - Relation.INPUT, 0))
    same = range(0, 2 * len(relation.levels), 2)
    [matrix] = space.copy_from(relation.space, [relation.matrix], same)
    entries = _cover(space, matrix, inputs, outputs, task, settings)
    with task.stats.timed("pruning"):
        entries = _needed(space, matrix, entries)
    functions = relation.space.copy_from(space, first_match(space, entries), same)
    return relation.verdict(list(zip(outputs, functions, strict=False)))


def _cover(
    space: Workspace,
    matrix: int,
    inputs: list[int],
    outputs: list[int],
    task: Task,
    settings: Settings,
) -> list[_Entry]:
    unserved = PolarityEncoder(space, EscalatingSat())
    unserved.require(matrix)
    learner = Learner(space, matrix, inputs, settings.first_batch)
    entries: list[_Entry] = []
    wait, gap = 0, 1
    while unserved.sat.solve():
        values = unserved.values(inputs + outputs)
        question, reply = values[: len(inputs)], values[len(inputs) :]
        strategies: list[list[int] | None] = [reply]
        if settings.learning and outputs:
            strategies.append(learner.observe(question, reply))
            if (wait := wait + 1) >= gap:
                asked = dict(zip(inputs, question, strict=True))
                replied = dict(zip(outputs, reply, strict=True))
                strategies.append(projected(space, matrix ^ 1, asked, replied))
                wait, gap = 0, gap + 1 if strategies[-1] else 2 * gap
        for strategy in strategies:
            if strategy is not None:
                [works] = substituted(space, [matrix], dict(zip(outputs, strategy, strict=True)))
                entries.append((works, strategy))
                unserved.require(works ^ 1)
        task.stats.set("progress", strategies=len(entries))
    return entries


def _needed(space: Workspace, matrix: int, entries: list[_Entry]) -> list[_Entry]:
    """Drop the strategies that others make superfluous, as far as that is quick to show."""
    encoder = PolarityEncoder(space, sat := Sat("minisat"))
    encoder.require(matrix)
    switches = {}
    for entry in reversed(entries):  # The late guesses are the best, and a core prefers the first.
        switch = space.new_input(0)
        encoder.require_any([switch ^ 1, entry[0] ^ 1])
        switches[encoder.number(switch)] = entry
    kept = list(switches)

    def shrink_to(tried: list[int]) -> None:
        left = _PRUNING_CONFLICTS - sat.conflicts()
        if left > 0 and sat.solve_within(left, tried) is False:
            core = set(sat.core())
            kept[:] = [switch for switch in tried if switch in core]

    # A few of the latest are often enough.
    for exponent in range(len(kept).bit_length() + 1):
        shrink_to(kept[: 1 << exponent])
    for switch in kept[::-1][:_MOST_PRUNED_SINGLY]:
        if switch in kept:
            shrink_to([other for other in kept if other != switch])
    return [switches[switch] for switch in kept]
