"""Add the definitions that SAT finds to a formula with dependency sets.

A definition may read the universals of its variable's set, the existentials that see less, and the
earlier ones that see the same: its extended dependency set. Each new gate sees what its inputs see.

Source: Reichl, Slivovsky and Szeider, "Certified DQBF Solving by Definition Extraction" (SAT 2021).
"""

from dataclasses import replace
from functools import partial

import numpy as np

from sqpl._containers.arrays import Vector
from sqpl._formula.aig import FALSE, Aig
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.sets import Seen
from sqpl._formula.views import Views
from sqpl._preprocess.definitions.engine import with_definitions
from sqpl._preprocess.definitions.interpolation import Budget, find_definitions
from sqpl._preprocess.definitions.settings import Settings
from sqpl._steps.outcome import Reduced, Verdict
from sqpl._steps.task import Task
from sqpl._structure.gates import recover


def solve(formula: Dqbf, task: Task, settings: Settings) -> Reduced[Dqbf] | None:
    """Give up if there is no definition."""
    clauses = formula.relaxed
    sees, may_read = formula.sets, Views(formula).may_read
    gates = recover(formula, one_sided=False).gates.listed()
    outputs = {abs(gate.output) for gate in gates}
    uses = np.bincount(np.abs(clauses.literals), minlength=len(sees)).tolist()
    candidates: dict[Seen, list[int]] = {}
    for variable in sorted(set(clauses.owned_by(True)) - outputs, key=lambda v: -uses[v]):
        candidates.setdefault(sees[variable], []).append(variable)
    # Each set needs its own two copies of the matrix.
    count = max(1, settings.copied_literals // len(clauses.literals))
    chosen = sorted(candidates, key=lambda seen: -len(candidates[seen]))[:count]
    conflicts = settings.conflicts // max(1, len(chosen))
    budget = Budget(conflicts, settings.conflicts_each, settings.gates_each)
    aig, definitions = Aig(clauses.variable_count), dict[int, int]()
    for seen in chosen:
        one, variables = candidates[seen][0], range(len(sees))
        levels = np.array([2 * may_read(v, one) if may_read(one, v) else 4 for v in variables])
        levels[clauses.universal & (levels == 2)] = 0
        circuit, found = find_definitions(
            replace(clauses, levels=levels), candidates[seen], budget, gates
        )
        copies = aig.copy_from(circuit, list(found.values()), range(0, 2 * len(sees), 2))
        definitions.update(zip(found, copies, strict=True))
        task.stats.add("definitions", candidates=len(candidates[seen]), found=len(found))
    if not definitions:
        return None
    views = [frozenset([v]) if odd else formula.sets[v] for v, odd in enumerate(clauses.universal)]
    for gate in range(aig.inputs + 1, aig.size):
        views.append(views[aig.left[gate] >> 1] | views[aig.right[gate] >> 1])
    larger, _ = with_definitions(clauses, aig, definitions)
    sets = formula.sets + tuple(views[len(sees) :])
    return Reduced(Dqbf.of(larger, sets), partial(_without_gates, clauses.levels))


def _without_gates(levels: Vector, verdict: Verdict) -> Verdict:
    result = Verdict.over(levels, verdict.value, verdict.certified)
    inputs = result.functions + [FALSE] * (len(verdict.functions) - len(levels))
    result.functions = result.aig.copy_from(verdict.aig, verdict.functions[: len(levels)], inputs)
    result.plays = verdict.plays
    return result
