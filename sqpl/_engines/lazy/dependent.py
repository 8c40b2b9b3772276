"""Counterexample-guided expansion under dependency sets.

Rule: guess a function for each existential that no gate defines, and ask SAT for values of the
universals at which the guesses fail. Require the matrix at that point, with a copy of each
existential for what it sees there. A model of all those instances is a table for each function,
and the next guess is a decision tree that fits it.

Soundness: the instances are part of the ground expansion, so without a model the formula is false.
Guesses read only their sets, and are returned only if they never fail. They hold at every point
met before, so each round adds a new one.

Sources: Fröhlich, Kovásznai, Biere and Veith, "iDQ: Instantiation-Based DQBF Solving" (POS 2014);
Reichl, Slivovsky and Szeider, "Certified DQBF Solving by Definition Extraction" (SAT 2021).
"""

from collections.abc import Sequence

import numpy as np

from sqpl._engines.lazy.arbiters import Arbiters
from sqpl._engines.lazy.guesses import Guesses, Point
from sqpl._engines.lazy.settings import Settings
from sqpl._evidence.instances import Instances, refuted
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.workspace import Workspace
from sqpl._sat.polarity import PolarityEncoder
from sqpl._sat.solver import Sat
from sqpl._steps.outcome import Verdict
from sqpl._steps.task import Task


def solve(formula: Dqbf, task: Task, settings: Settings) -> Verdict:
    guesses = Guesses(formula, task, settings)
    with task.stats.timed("refinement"):
        if settings.arbiters and not task.prove:
            return Arbiters(guesses, task.stats).verdict()
        verdict = _Instantiation(guesses, task, settings).verdict(formula.plays)
    if task.prove and not verdict.value:
        with task.stats.timed("proof"):
            verdict.proof = refuted(Instances(formula).under(verdict.plays))
            assert verdict.proof is not None
    return verdict


class _Instantiation:
    def __init__(self, guesses: Guesses, task: Task, settings: Settings) -> None:
        self._guesses = guesses
        self._stats = task.stats
        self._instances = Workspace(np.array([0]))
        self._proposer = PolarityEncoder(self._instances, Sat(settings.backend))

    def verdict(self, hints: Sequence[list[int]]) -> Verdict:
        guesses, tables = self._guesses, self._guesses.tables
        guesses.plays += hints
        for true in map(set, hints):
            self._instantiate({v: int(v in true) for v in guesses.universals})
        while self._proposer.sat.solve():
            values = iter(
                self._proposer.values([c for t in tables.values() for c in t.copies.values()])
            )
            for table in tables.values():
                table.fit([next(values) for _ in table.copies])
            functions = {variable: table.guess for variable, table in tables.items()}
            if (point := guesses.failing_point(functions)) is None:
                return guesses.winning(functions)
            self._instantiate(point)
            self._stats.add("progress", refinements=1)
        return guesses.refuting()

    def _instantiate(self, point: Point) -> None:
        guesses, instances = self._guesses, self._instances
        guesses.space.begin()
        for variable in guesses.universals:
            guesses.space.bind(variable, point[variable])
        rows = {}
        for variable, table in guesses.tables.items():
            row = table.row_at(point)
            copy = table.copies.get(row) or instances.new_input(0) >> 1
            rows[copy] = table, row
            guesses.space.bind(variable, 2 * copy)
        instance = guesses.space.rewrite(guesses.matrix, instances, 0)
        self._proposer.require(instance)
        # A copy that the instance does not read is a don't-care, which keeps the trees small.
        for copy in instances.inputs_below(instance):
            table, row = rows[copy]
            table.enter(row, copy)
