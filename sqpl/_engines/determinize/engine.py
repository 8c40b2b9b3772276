"""The main loop: propagate, decide, check for conflicts, learn and restart."""

import random

import numpy as np

from sqpl._containers.arrays import to_vector
from sqpl._containers.heap import ActivityHeap
from sqpl._engines.determinize.cases import Cases
from sqpl._engines.determinize.cubes import Refiner
from sqpl._engines.determinize.functions import Circuits
from sqpl._engines.determinize.learning import Learner
from sqpl._engines.determinize.settings import Settings
from sqpl._engines.determinize.strategy import SolvedCase, joined
from sqpl._engines.determinize.trail import FunctionTrail
from sqpl._engines.determinize.verifier import Verifier, WitnessedVerifier
from sqpl._formula.aig import TRUE
from sqpl._formula.pcnf import Pcnf
from sqpl._sat.solver import Sat
from sqpl._steps.outcome import Verdict
from sqpl._steps.task import Task

_CONFLICTS_PER_REPORT = 64
_WORK_PER_REPORT = 200_000
_LIMIT_GROWTH = 1.1


def solve(formula: Pcnf, task: Task, settings: Settings) -> Verdict:
    if not formula.is_forall_exists:
        raise ValueError("the determinize engine takes only formulas with the prefix ∀∃ or ∃")
    if formula.outer_level == 0:
        return _satisfy(formula, task)
    search = Determinization(formula, task, settings)
    verdict = search.run()
    search.report()
    return verdict


def _satisfy(formula: Pcnf, task: Task) -> Verdict:
    """Without universals every function is a constant, and the method is a SAT solver's."""
    sat = Sat(variables=formula.variable_count)
    sat.add_all(formula.clauses())
    verdict = Verdict.blank(formula, sat.solve(), task.certify)
    if verdict.value:
        verdict.functions[1:] = [int(literal > 0) for literal in sat.model()]
    return verdict


class Determinization:
    """With `wherever_possible`, it keeps to the assignments under which the matrix can be true."""

    def __init__(
        self, formula: Pcnf, task: Task, settings: Settings, wherever_possible: bool = False
    ) -> None:
        self._wherever_possible = wherever_possible
        self._formula = formula
        self._task = task
        self._settings = settings
        rng = random.Random(task.seed)
        words = [rng.getrandbits(settings.samples) for _ in formula.owned_by(False)]
        self._trail = trail = FunctionTrail(
            formula, words, settings.samples, settings.local_branches
        )
        self._learner = Learner(trail, ActivityHeap(np.zeros(len(formula.levels)), settings.decay))
        self._circuits = Circuits(trail)
        self._verifier = (
            WitnessedVerifier(formula, trail, self._circuits, settings, rng)
            if wherever_possible
            else Verifier(trail, self._circuits, settings)
        )
        self._cases = Cases(trail, self._learner, self._circuits, self._verifier, settings)
        self._refiner: Refiner | None = None
        self._solved: list[SolvedCase] = []
        self._needs_cubes = False
        self._learned_limit = float(settings.learned_limit)
        self._shared_work = 0
        self._cube_credit = 0.0

    def run(self) -> Verdict:
        if isinstance(self._verifier, WitnessedVerifier) and not self._verifier.draw_samples():
            return Verdict.blank(self._formula, True, certified=True)
        interval = float(self._settings.first_restart)
        while True:
            value = self._search(interval)
            if value is None:
                self._learner.backjump(self._trail.base)
                value = self._refine()
            if value is False:
                assert not self._wherever_possible
                return self._refuted()
            if value and not self._cases.advance():
                return self._proved()
            if value or self._cases.split():
                interval = self._settings.first_restart
            else:
                interval *= self._settings.restart_growth
                self._forget()

    def report(self) -> None:
        self._task.stats.set(
            "progress",
            conflicts=self._learner.conflicts,
            decisions=self._learner.decisions,
            counterexamples=self._verifier.found,
            splits=self._cases.splits,
            cubes=len(self._refiner.cubes) if self._refiner else 0,
        )

    def _search(self, conflicts: float) -> bool | None:
        """Solve the current case, or give None after this many conflicts, with its base checked."""
        trail, learner = self._trail, self._learner
        restart = learner.conflicts + conflicts
        count = self._formula.variable_count
        while True:
            consistent = trail.propagate()
            # Checking only the base and complete trails spares SAT the work that samples undo.
            if consistent and (trail.size == count or trail.depth == trail.base):
                consistent = not self._verifier.find_conflict()
                learner.newest = trail.clashes & -trail.clashes or learner.newest
            if not consistent:
                if not learner.learn():
                    return False
                if learner.conflicts % _CONFLICTS_PER_REPORT == 0:
                    self.report()
            elif trail.size == count:
                if self._task.certify:
                    region = self._circuits.aig.all_of(self._cases.domain)
                    self._solved.append((region, list(self._circuits.function)))
                return True
            elif learner.conflicts >= restart:
                return None
            else:
                learner.decide()

    def _refine(self) -> bool | None:
        """Give the cubes their share of the work done since the last call."""
        settings = self._settings
        if self._refiner is None:
            self._refiner = Refiner(
                self._formula, self._trail, self._circuits, self._wherever_possible
            )
        refiner = self._refiner
        work = self._trail.steps + self._verifier.meter.work
        longest = max(settings.short_cube, settings.short_cube_share * refiner.width)
        short = refiner.cubes and refiner.recent_length <= longest
        effort = settings.short_cube_effort if short else settings.cube_effort
        self._cube_credit += effort * (work - self._shared_work)
        self._shared_work = work
        value = None
        while value is None and self._cube_credit > 0:
            before = refiner.meter.work
            value = refiner.cover(self._cases.domain, min(self._cube_credit, _WORK_PER_REPORT))
            self._cube_credit -= refiner.meter.work - before
            self.report()
        self._needs_cubes |= bool(value)
        return value

    def _forget(self) -> None:
        clauses = self._trail.clauses
        learned = np.array(clauses.open_learned(), dtype=np.int32)
        if len(learned) > self._learned_limit:
            self._learned_limit *= _LIMIT_GROWTH
            by_age = learned[np.argsort(to_vector(clauses.last_used)[learned], kind="stable")]
            clauses.forget(by_age[: len(learned) // 2].tolist())
            self._trail.reconsider_all()

    def _proved(self) -> Verdict:
        if not self._task.certify:
            return Verdict.blank(self._formula, True, certified=False)
        aig = self._circuits.aig
        refiner = self._refiner if self._needs_cubes else None
        return Verdict(True, aig, joined(self._formula, aig, self._solved, refiner), True)

    def _refuted(self) -> Verdict:
        """No existential comes first, so the refuting values are Herbrand functions too."""
        if self._refiner and self._refiner.refutation is not None:
            true = self._refiner.refutation
        else:
            values, sample = self._trail.values, self._learner.sample
            true = [v for v in self._formula.owned_by(False) if values[2 * v] & sample]
        verdict = Verdict.blank(self._formula, False, self._task.certify)
        for variable in true:
            verdict.functions[variable] = TRUE
        return verdict
