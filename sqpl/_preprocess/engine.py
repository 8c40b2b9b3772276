"""The order of the techniques, and how far expansion goes."""

from collections.abc import Iterator
from math import log2

from sqpl._containers.arrays import to_vector
from sqpl._formula.pcnf import Pcnf
from sqpl._preprocess.blocked import Blocked
from sqpl._preprocess.congruence import Congruence
from sqpl._preprocess.covered import Covered
from sqpl._preprocess.elimination import Elimination
from sqpl._preprocess.equivalences import Equivalences
from sqpl._preprocess.expansion import Expansion
from sqpl._preprocess.paths import Paths
from sqpl._preprocess.probing import Probing
from sqpl._preprocess.settings import Settings
from sqpl._preprocess.store import Store
from sqpl._preprocess.subsumption import Subsumption
from sqpl._preprocess.technique import Technique
from sqpl._preprocess.undo import Reconstruction, snapshot
from sqpl._preprocess.units import Units
from sqpl._steps.outcome import Reduced, Verdict
from sqpl._steps.preparation import trivial_verdict
from sqpl._steps.task import Stats, Task

_LAST_FEW = 4


def solve(formula: Pcnf, task: Task, settings: Settings) -> Verdict | Reduced[Pcnf]:
    for smaller, undo in _forms(formula, settings, task.stats, task.certify):
        if verdict := decided(smaller, settings, task):
            return undo(verdict)
    return Reduced(smaller, undo)


def simplified(
    formula: Pcnf, settings: Settings, stats: Stats, certify: bool = False
) -> tuple[Pcnf, Reconstruction]:
    """Return a formula with the truth value of a cleaned one, and the way back."""
    *_, last = _forms(formula, settings, stats, certify)
    return last


def _forms(
    formula: Pcnf, settings: Settings, stats: Stats, certify: bool
) -> Iterator[tuple[Pcnf, Reconstruction]]:
    """Yield the formula before expansion, which may be trivial already, and then any better one."""
    schedule = Schedule(Store(formula, certify), settings, stats)
    if settings.keep_gates:
        schedule.tidy()
    else:
        schedule.shrink()
    yield schedule.snapshot()
    if not (settings.keep_gates or settings.reversible) and (better := schedule.expanded()):
        yield better


def decided(formula: Pcnf, settings: Settings, task: Task) -> Verdict | None:
    """Return the verdict on a simplified formula, if it is trivial."""
    verdict = trivial_verdict(formula, task.certify)
    if verdict or settings.keep_gates or len(formula.literals) > settings.sat_literals:
        return verdict
    from sqpl._preprocess.trivial import constant_strategy  # It loads the SAT solvers.

    with task.stats.timed("preprocess SAT tests"):
        return constant_strategy(formula, settings.sat_conflicts, task.certify)


class Schedule:
    def __init__(self, store: Store, settings: Settings, stats: Stats) -> None:
        self._levels = to_vector(store.levels).copy()
        self._settings = settings
        self._stats = stats
        self._store = store
        units = Units(store, settings)
        self._subsumption = Subsumption(store, settings, units)
        self._equivalences = Equivalences(store)
        self._congruence = Congruence(store, settings)
        self._probing = Probing(store, settings, units)
        self._elimination = Elimination(store, settings, self._subsumption)
        self._blocked_clauses = Blocked(store, settings, units, universal=False)
        self._blocked_literals = Blocked(store, settings, units, universal=True)
        self._covered = Covered(store, settings, units)
        self._paths = Paths(store)
        self._expansion = Expansion(store, settings)
        steps = settings.base_steps + settings.steps_per_literal * store.literals
        for technique, effort in (
            (self._subsumption, settings.subsumption_effort),
            (self._equivalences, settings.equivalence_effort),
            (self._congruence, settings.congruence_effort),
            (self._probing, settings.probing_effort),
            (self._elimination, settings.elimination_effort),
            (self._blocked_clauses, settings.blocked_clause_effort),
            (self._blocked_literals, settings.blocked_literal_effort),
            (self._covered, settings.covered_effort),
            (self._paths, settings.path_effort),
            (self._expansion, settings.expansion_effort),
        ):
            technique.budget = int(effort * steps)
        units.run()

    def tidy(self) -> None:
        """Apply the techniques that leave gates whole."""
        self._apply(self._subsumption)
        for _ in range(self._settings.rounds):
            if not self._apply(self._equivalences) | self._apply(self._congruence):
                break

    def shrink(self) -> None:
        self.tidy()
        self._apply(self._blocked_literals)
        self._apply(self._probing)
        for slack in self._settings.slacks:
            self._elimination.slack = slack
            self._store.touch_all()
            self._settle()
        if not self._settings.reversible and self._apply(self._paths):
            self._settle()

    def expanded(self) -> tuple[Pcnf, Reconstruction] | None:
        """Expand on trial, and return the best formula met on the way, unless it is the first."""
        settings, store = self._settings, self._store
        best = None
        self._expansion.estimates = dict(self._paths.costs)
        size, universals = store.literals, len(store.universals())
        left, largest = universals, self._grown(size)
        while left and self._expansion.may_go_on():
            ceiling = self._grown(size)
            full = max(settings.full_expansion, settings.last_expansion * (left <= _LAST_FEW))
            if store.literals << left <= full:
                ceiling = max(ceiling, full)
            self._expansion.ceiling = ceiling
            if not self._apply(self._expansion):
                break
            self.shrink()
            left = len(store.universals())
            worth = log2(size) + (universals - left) * log2(settings.expansion_gain)
            if store.refuted or not left or log2(store.literals) <= min(worth, log2(largest)):
                best, size, universals = self.snapshot(), store.literals, left
        return best

    def snapshot(self) -> tuple[Pcnf, Reconstruction]:
        return snapshot(self._store, self._levels)

    def _grown(self, size: int) -> int:
        settings = self._settings
        grown = int(size * settings.expansion_growth) + settings.expansion_allowance
        return min(grown, size + settings.expansion_limit)

    def _settle(self) -> None:
        for _ in range(self._settings.rounds):
            self._store.merge_blocks()
            self._store.collect_garbage()
            changed = self._apply(self._equivalences)
            changed |= self._apply(self._elimination)
            changed |= self._apply(self._blocked_clauses)
            changed |= self._apply(self._blocked_literals)
            if not changed and not self._apply(self._covered):
                break

    def _apply(self, technique: Technique) -> bool:
        """Make a pass and clean up after it. Say whether it changed the formula."""
        store = self._store
        if not store.clauses or not technique.may_go_on():
            return False
        row = f"preprocess {type(technique).__name__.lower()}"
        found, budget = technique.found, technique.budget
        with self._stats.timed(row):
            technique.run()
            self._subsumption.run()
        self._stats.add(row, changes=technique.found - found, steps=budget - technique.budget)
        self._stats.set("progress", clauses=store.clauses, literals=store.literals)
        return technique.found > found
