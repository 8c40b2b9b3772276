"""Preprocessing under dependency sets.

Rule: drop a universal from a clause in which no existential sees it, and from a set if no
resolution path links it to that set's variable. Units, pure literals and subsumption are as ever.
Equivalences, elimination and blocked clauses apply where their undo step reads only what the
variable may see.

Soundness: the functions of a clause must satisfy it for both values of a universal that they do not
see. A true formula has functions that obey all the narrower sets at once.

Sources: Wimmer, Gitina, Nist, Scholl and Becker, "Preprocessing for DQBF" (SAT 2015); Wimmer,
Scholl, Wimmer and Becker, "Dependency Schemes for DQBF" (SAT 2016).
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sqpl._containers.arrays import Vector
from sqpl._formula.aig import TRUE
from sqpl._formula.dqbf import Dqbf, Sets
from sqpl._formula.pcnf import Pcnf
from sqpl._preprocess.engine import Schedule
from sqpl._preprocess.paths import Paths
from sqpl._preprocess.settings import Settings
from sqpl._preprocess.store import Store
from sqpl._preprocess.undo import Reconstruction
from sqpl._steps.outcome import Chain, Reduced, Verdict
from sqpl._steps.preparation import trivial_verdict
from sqpl._steps.task import Task

_ROUNDS = 3
# What every attempt gets. It leaves gates whole, and the sets as they are.
LIGHT = Settings(keep_gates=True, rounds=0, path_effort=0)
_WITHOUT_LINEAR_TECHNIQUES: dict[str, Any] = {
    "congruence_effort": 0,
    "probing_effort": 0,
    "blocked_literal_effort": 0,
    "covered_effort": 0,
    "reversible": True,  # No dropping of universals by resolution paths: `_narrowed` does that.
}


@dataclass(frozen=True, eq=False)
class Lifting:
    """Carries back Skolem functions, or the plays behind a false verdict."""

    levels: Vector
    rounds: tuple[Reconstruction, ...]

    def kept(self) -> Vector:
        """Return the original number of each variable that is left."""
        kept: Vector = np.arange(len(self.levels))
        for undo in self.rounds:
            kept = kept[undo.kept]
        return kept

    def __call__(self, verdict: Verdict) -> Verdict:
        if verdict.value:
            return Chain(self.rounds)(verdict)
        # A universal that has gone takes the value that a pure literal gave it.
        bare = Verdict.over(np.zeros(len(verdict.functions), dtype=np.int32), False, False)
        values, kept = Chain(self.rounds)(bare).functions, self.kept().tolist()
        fixed = {v for v, value in enumerate(values) if value == TRUE and self.levels[v] & 1}
        result = Verdict.over(self.levels, False, certified=False)
        constants = sorted(fixed.difference(kept))
        result.plays = [constants + [kept[v] for v in play] for play in verdict.plays or [[]]]
        return result


def solve(formula: Dqbf, task: Task, settings: Settings = LIGHT) -> Verdict | Reduced[Dqbf]:
    smaller, undo = simplified(formula, task, settings)
    verdict = trivial_verdict(smaller.relaxed, task.certify)
    return undo(verdict) if verdict else Reduced(smaller, undo)


def simplified(formula: Dqbf, task: Task, settings: Settings) -> tuple[Dqbf, Lifting]:
    """The formula that it leaves is cleaned and compact."""
    original, rounds = formula.relaxed.levels, []
    settings = replace(settings, **_WITHOUT_LINEAR_TECHNIQUES)
    formula = _reduced(formula)
    for _ in range(_ROUNDS):
        schedule = Schedule(_store_of(formula), settings, task.stats)
        if settings.keep_gates:
            schedule.tidy()
        else:
            schedule.shrink()
        smaller, undo = schedule.snapshot()
        rounds.append(undo)
        left = Dqbf.of(smaller, _renumbered(formula.sets, undo.kept.tolist()))
        formula = _reduced(_narrowed(left, settings) if settings.path_effort else left)
        if len(formula.relaxed.literals) == len(smaller.literals) and formula.sets == left.sets:
            break
    return formula, Lifting(original, tuple(rounds))


def _store_of(formula: Dqbf) -> Store:
    """Larger sets are deeper, so that equal literals become the one that sees least."""
    clauses = formula.relaxed
    levels = np.where(clauses.universal, 1, [2 * len(seen) for seen in formula.sets])
    store = Store(replace(clauses, levels=levels.astype(np.int32)), refutes=True)
    store.restrict_to(formula.masks(clauses.owned_by(existential=False)))
    return store


def _renumbered(sets: Sets, kept: list[int]) -> Sets:
    numbers = {variable: number for number, variable in enumerate(kept)}
    new = {seen: frozenset(numbers[u] for u in seen if u in numbers) for seen in set(sets)}
    return tuple(new[sets[variable]] for variable in kept)


def _narrowed(formula: Dqbf, settings: Settings) -> Dqbf:
    paths = Paths(_store_of(formula))
    steps = settings.base_steps + settings.steps_per_literal * len(formula.relaxed.literals)
    paths.budget = int(settings.path_effort * steps)
    traced: set[int] = set()
    needed: list[list[int]] = [[] for _ in formula.sets]
    for universal in formula.relaxed.owned_by(existential=False):
        if paths.may_go_on():
            traced.add(universal)
            for variable in paths.dependents_of(universal):
                needed[variable].append(universal)
    pairs = zip(formula.sets, needed, strict=True)
    return Dqbf.of(formula.relaxed, tuple((seen - traced).union(kept) for seen, kept in pairs))


def _reduced(formula: Dqbf) -> Dqbf:
    universal, sets = formula.relaxed.universal.tolist(), formula.sets
    rows = []
    for clause in formula.relaxed.cleaned().clauses():
        views = {sets[abs(literal)] for literal in clause}
        rows.append(
            [
                literal
                for literal in clause
                if not universal[abs(literal)] or any(abs(literal) in seen for seen in views)
            ]
        )
    return Dqbf(Pcnf.of(formula.relaxed.levels, rows), sets)
