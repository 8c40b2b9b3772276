"""A prenex formula as a circuit over the variables that no recovered gate defines."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import Prefixed
from sqpl._steps.outcome import Verdict
from sqpl._structure.building import built, substituted
from sqpl._structure.gates import Recovery, no_gates, recover


@dataclass(frozen=True, eq=False)
class RecoveredCircuit:
    """The matrix is the conjunction of `constraints`, each a disjunction of literals of `aig`.

    `values[v]` is variable v's literal: its own input, or the gate that defines it.
    """

    aig: Aig
    values: list[int]
    constraints: list[list[int]]

    @staticmethod
    def of(formula: Pcnf, recovery: Recovery, aig: Aig) -> "RecoveredCircuit":
        """Build the gates in `aig`, whose inputs are the formula's variables."""
        values = built(recovery.gates, aig, range(0, 2 * len(formula.levels), 2))
        clauses = recovery.constraints
        literals = substituted(clauses.literals, np.array(values, dtype=np.int32)).tolist()
        constraints = [literals[start:end] for start, end in pairwise(clauses.starts.tolist())]
        return RecoveredCircuit(aig, values, constraints)

    @staticmethod
    def behind(formula: Pcnf | Circuit, aig: Aig, gates: bool = True) -> "RecoveredCircuit":
        """Build a formula of either form in `aig`. Without `gates`, clauses stay as they are."""
        if isinstance(formula, Pcnf):
            return RecoveredCircuit.of(
                formula, recover(formula) if gates else no_gates(formula), aig
            )
        values = list(range(0, 2 * len(formula.levels), 2))
        parts = aig.split(aig.copy_from(formula.aig, [formula.output], values))
        return RecoveredCircuit(aig, values, [[part] for part in parts])

    def conjuncts(self) -> list[int]:
        """Return the matrix as literals to conjoin, with its top conjunctions taken apart."""
        return self.aig.split(list(map(self.aig.any_of, reversed(self.constraints))))

    def undefined(self) -> list[int]:
        """Return the variables that no gate defines."""
        return [v for v, literal in enumerate(self.values) if v and literal == 2 * v]

    def verdict(self, formula: Prefixed, value: bool, moves: list[tuple[int, int]]) -> Verdict:
        """Return a certified verdict from functions in `aig` for the winner's inputs, in order."""
        verdict = Verdict.blank(formula, value, certified=True)
        verdict.aig.compose(self.aig, moves, verdict.functions)
        return self.completed(verdict)

    def completed(self, verdict: Verdict) -> Verdict:
        """Give each defined variable its gate as function, from the functions of the inputs."""
        if verdict.value:
            verdict.functions = verdict.aig.copy_from(self.aig, self.values, verdict.functions)
        return verdict
