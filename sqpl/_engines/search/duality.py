"""Give the universal player an encoding of the circuit too.

Rule: encode the circuit with existential gate variables, and its negation with universal twins of
them. The second encoding's clauses are negated terms. Every branch then ends in one player's
conflict, and terms are learned over gates.

Soundness: a refutation uses only one player's constraints, and so refutes that player's encoding.

Source: Goultiaeva, "Exploiting Problem Structure in QBF Solving" (2014), chapters 4 and 7.
"""

from dataclasses import replace

import numpy as np

from sqpl._containers.arrays import starts_of
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import closed_up
from sqpl._steps.outcome import Verdict
from sqpl._steps.preparation import trivial_verdict
from sqpl._structure.encoding import encoded


class Duality:
    """`formula` has the inputs, the gates and the twins. Its last `terms` rows are the twins'."""

    def __init__(self, circuit: Circuit) -> None:
        self._sides = [encoded(side) for side in (circuit, circuit.negated())]
        self._clauses = [side.formula.cleaned() for side in self._sides]
        own, dual = self._clauses
        count, gates = len(circuit.levels), len(self._sides[0].nodes)
        self._numbers = [np.arange(len(own.levels)), np.arange(len(dual.levels))]
        self._numbers[1][count:] += gates
        # The encodings have the inputs' blocks in one order, but not under the same numbers.
        shifts = [circuit.levels[1] - side.levels[1] for side in (own, dual)]
        levels = np.concatenate([own.levels + shifts[0], dual.levels[count:] + shifts[1]])
        twins = self._numbers[1][np.abs(dual.literals)] * np.sign(dual.literals)
        lengths = np.concatenate([np.diff(own.starts), np.diff(dual.starts)])
        literals = np.concatenate([own.literals, twins]).astype(np.int32)
        self.formula = Pcnf(closed_up(levels), literals, starts_of(lengths))
        self.terms = dual.clause_count

    def trivial_verdict(self, certify: bool) -> Verdict | None:
        """Decide the circuit if an encoding has a constraint without a literal of its player."""
        for player, clauses in enumerate(self._clauses):
            if verdict := trivial_verdict(clauses, certify):
                return self._decoded(verdict, player)
        return None

    def undo(self, verdict: Verdict) -> Verdict:
        loser = int(verdict.value)
        numbers = self._numbers[loser].tolist()
        refutation = Verdict.blank(self._clauses[loser], False, verdict.certified)
        inputs = [0] * len(self.formula.levels)
        for variable, number in enumerate(numbers):
            inputs[number] = 2 * variable
        roots = [verdict.functions[number] for number in numbers]
        refutation.functions = refutation.aig.copy_from(verdict.aig, roots, inputs)
        return self._decoded(refutation, loser)

    def _decoded(self, verdict: Verdict, player: int) -> Verdict:
        verdict = self._sides[player].undo(verdict)
        return replace(verdict, value=verdict.value != player)
