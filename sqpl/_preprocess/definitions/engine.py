"""Add the definitions that SAT finds to the formula, as clauses that gate recovery can read.

Rule: each gate of a definition gets a new existential variable, in the first block that comes
after all that it reads, and Tseitin's clauses. The defined variable is made equal to the last gate.

Soundness: the new variables are functions of the old, and the matrix implies each equality. So
Skolem functions carry over as they are. Herbrand functions may read a new variable, and get its
gate instead.
"""

from dataclasses import dataclass

import numpy as np

from sqpl._containers.arrays import Vector, to_vector
from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.pcnf import Pcnf
from sqpl._preprocess.definitions.interpolation import Budget, find_definitions
from sqpl._preprocess.definitions.settings import Settings
from sqpl._steps.outcome import Reduced, Verdict
from sqpl._steps.task import Task
from sqpl._structure.gate_clauses import and_gates, joined
from sqpl._structure.gates import recover


def solve(formula: Pcnf, task: Task, settings: Settings) -> Reduced[Pcnf]:
    gates = recover(formula, one_sided=False).gates.listed()
    outputs = {abs(gate.output) for gate in gates}
    uses = np.bincount(np.abs(formula.literals), minlength=len(formula.levels)).tolist()
    candidates = [variable for variable in formula.owned_by(True) if variable not in outputs]
    # A variable can be defined only from those before it, and the most used are likeliest inputs.
    candidates.sort(key=lambda variable: -uses[variable])
    budget = Budget(settings.conflicts, settings.conflicts_each, settings.gates_each)
    aig, definitions = find_definitions(formula, candidates, budget, gates)
    task.stats.add(
        "definitions", candidates=len(candidates), found=len(definitions), gates=aig.gate_count()
    )
    larger, levels = with_definitions(formula, aig, definitions)
    return Reduced(larger, _Inlining(levels, aig))


def with_definitions(formula: Pcnf, aig: Aig, definitions: dict[int, int]) -> tuple[Pcnf, Vector]:
    """Node k of the circuit becomes variable k. Also return the levels, before they close up."""
    levels = to_vector(aig.highest(formula.levels)).copy()
    levels[aig.inputs + 1 :] += levels[aig.inputs + 1 :] & 1
    numbers = np.arange(aig.size)
    equalities = Pcnf.of(levels, _equalities(definitions))
    larger = joined(
        levels,
        (formula.literals, formula.starts),
        and_gates(aig, numbers[aig.inputs + 1 :]).clauses(numbers),
        (equalities.literals, equalities.starts),
    )
    return larger.cleaned(), levels


def _equalities(definitions: dict[int, int]) -> list[list[int]]:
    clauses = []
    for variable, literal in definitions.items():
        if literal in (FALSE, TRUE):
            clauses.append([variable if literal == TRUE else -variable])
        else:
            clauses += [[-variable, _signed(literal)], [variable, -_signed(literal)]]
    return clauses


def _signed(literal: int) -> int:
    return -(literal >> 1) if literal & 1 else literal >> 1


@dataclass(frozen=True, eq=False)
class _Inlining:
    levels: Vector
    circuit: Aig

    def __call__(self, verdict: Verdict) -> Verdict:
        count = self.circuit.inputs + 1
        result = Verdict.over(self.levels[:count], verdict.value, verdict.certified)
        aig = result.aig
        values = result.functions + [FALSE] * self.circuit.gate_count()
        if verdict.value or not verdict.certified:
            result.functions = aig.copy_from(verdict.aig, verdict.functions[:count], values)
            return result
        # Gates and universals may read each other, so they are rebuilt block by block.
        for level in range(int(self.levels.max()) + 1):
            block = np.flatnonzero(self.levels == level).tolist()
            if level % 2:
                source, roots = verdict.aig, [verdict.functions[variable] for variable in block]
            else:
                source, roots = self.circuit, [2 * variable for variable in block]
            for variable, copy in zip(block, aig.copy_from(source, roots, values), strict=True):
                values[variable] = copy
        result.functions = values[:count]
        return result
