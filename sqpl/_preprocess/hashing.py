"""What the recovered gates show once they are hashed into one and-inverter graph.

Rules: if each constraint then holds true, or a node in both signs, the gates are Skolem functions.
If one reads only universals and some values falsify it, those refute the formula. Variables whose
full gates became one node are replaced by the outermost of them.

Soundness: wherever some values of the defined variables satisfy the clauses, those of their gates
do. The matrix implies that the outputs of equal full gates are equal, so a replaced variable may
copy the other, and Herbrand functions stay as they are.

Sources: Kuehlmann and Krohm, "Equivalence Checking Using Cuts and Heaps" (DAC 1997); Biere,
Fazekas, Fleury and Froleyks, "Clausal Congruence Closure" (SAT 2024).
"""

from dataclasses import dataclass, replace
from random import Random

import numpy as np

from sqpl._containers.arrays import Vector, to_vector
from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.simulation import rows_of, simulate
from sqpl._steps.outcome import Chain, Reduced, Verdict
from sqpl._steps.task import Task
from sqpl._structure.building import built, substituted
from sqpl._structure.clause_index import ClauseIndex
from sqpl._structure.gates import Recovery
from sqpl._structure.patterns import ONE_SIDED

_SIMULATED_WORDS = 2


class HashedGates:
    """`values[v]` is the literal of `aig` for variable v of a prepared formula."""

    def __init__(self, formula: Pcnf, recovery: Recovery) -> None:
        self._formula = formula
        self._recovery = recovery
        self._aig = Aig(formula.variable_count)
        inputs = range(0, 2 * len(formula.levels), 2)
        self._values = np.array(built(self._recovery.gates, self._aig, inputs), dtype=np.int32)

    def verdict(self, task: Task) -> Verdict | None:
        if not len(self._recovery.gates.outputs):
            return None
        clauses = self._recovery.constraints
        literals = substituted(clauses.literals, self._values)
        # Over variables that are the nodes, numbered from 1. Node 0 is the constant.
        nodes = (literals >> 1) + 1
        levels = np.zeros(self._aig.size + 1, dtype=np.int32)
        constraints = Pcnf(levels, np.where(literals & 1, -nodes, nodes), clauses.starts)
        constraints = constraints.with_clauses(
            ~constraints.clauses_with(literals == TRUE)
        ).cleaned()
        if constraints.clause_count:
            return self._refutation(constraints, task)
        verdict = Verdict.blank(self._formula, True, task.certify)
        roots = self._values.tolist()
        verdict.functions = verdict.aig.copy_from(self._aig, roots, verdict.functions)
        return verdict

    def merged(self) -> Reduced[Pcnf]:
        """Return cleaned clauses over the same variables, with a unit for each constant gate.

        This needs a linear prefix.
        """
        formula, values, gates = self._formula, self._values, self._recovery.gates
        full = gates.variables[gates.kinds != ONE_SIDED]
        constants = full[values[full] <= TRUE]
        images = np.arange(len(values), dtype=np.int32)
        # A variable that has a one-sided gate need not equal it.
        exact = values > TRUE
        exact[gates.variables[gates.kinds == ONE_SIDED]] = False
        order = images[exact][np.lexsort((formula.levels[exact], values[exact] >> 1))]
        is_first = np.diff(values[order] >> 1, prepend=0) != 0
        if is_first.all() and not len(constants):
            return Reduced(formula, Chain())
        kept = order[is_first][np.cumsum(is_first) - 1]
        images[order] = np.where(values[order] == values[kept], kept, -kept)
        literals = images[np.abs(formula.literals)] * np.sign(formula.literals)
        units = np.where(values[constants] == FALSE, -constants, constants)
        ends = len(literals) + np.arange(1, len(units) + 1, dtype=np.int32)
        result = Pcnf(
            formula.levels, np.concatenate([literals, units]), np.append(formula.starts, ends)
        ).cleaned()
        return Reduced(result.with_clauses(ClauseIndex(result).distinct()), _Copying(images))

    def _refutation(self, constraints: Pcnf, task: Task) -> Verdict | None:
        """Try random values on the constraints that read no existential."""
        formula, aig = self._formula, self._aig
        existential = (~formula.universal).astype(np.int32)
        existential[0] = 0
        reads_existential = to_vector(aig.highest(existential))[np.abs(constraints.literals) - 1]
        closed = constraints.with_clauses(~constraints.clauses_with(reads_existential != 0))
        if not closed.clause_count:
            return None
        literals = 2 * (np.abs(closed.literals) - 1) + (closed.literals < 0)
        random = Random(task.seed)
        for _ in range(_SIMULATED_WORDS):
            words = np.frombuffer(random.randbytes(8 * aig.inputs), dtype=np.int64)
            rows = rows_of(simulate(aig, words[:, None]), literals)[:, 0]
            satisfied = np.bitwise_or.reduceat(rows, closed.starts[:-1])
            if falsified := ~int(np.bitwise_and.reduce(satisfied)):
                bit = (falsified & -falsified).bit_length() - 1
                true = np.flatnonzero((words >> bit & 1) * formula.universal[1:]) + 1
                verdict = Verdict.blank(formula, False, task.certify)
                for variable in true.tolist():
                    verdict.functions[variable] = TRUE
                return verdict
        return None


@dataclass(frozen=True, eq=False)
class _Copying:
    """Variable v was replaced by the signed `images[v]`."""

    images: Vector

    def __call__(self, verdict: Verdict) -> Verdict:
        if verdict.value:
            functions = substituted(self.images, np.array(verdict.functions)).tolist()
            return replace(verdict, functions=functions, proof=None)
        return replace(verdict, proof=None)
