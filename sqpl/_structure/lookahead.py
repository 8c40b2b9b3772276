"""Choose the variables on which to split a formula.

Each candidate of the outermost block that is left gets both values in turn. The best one has the
largest product of what the two remove, which favours branches that are both easier.

Source: Heule, Kullmann, Wieringa and Biere, "Cube and Conquer: Guiding CDCL SAT Solvers by
Lookaheads" (2011).
"""

from collections.abc import Iterable
from typing import Protocol

import numpy as np

from sqpl._containers.arrays import Vector
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.cubes import Facts, Solution, Split
from sqpl._steps.outcome import Qbf, Verdict, size_of
from sqpl._steps.preparation import prepared
from sqpl._structure.cofactors import Folding, cofactor
from sqpl._structure.propagation import Occurrences, Propagation

# Candidates for one split, times the size of the formula. A gate costs more than a literal.
_EFFORT = 6_000_000
_GATE_COST = 15
_FEWEST_CANDIDATES, _MOST_CANDIDATES = 2, 64


class _Residual(Protocol):
    """What is left of a formula under an assignment."""

    @property
    def size(self) -> int: ...

    def after(self, literals: Iterable[int]) -> "_Residual": ...

    def is_decided(self) -> bool: ...

    def implied(self) -> Vector: ...

    def occurrences(self) -> Vector: ...


def splits_of(formula: Qbf, depth: int, seconds: float, below: Vector | None = None) -> Facts:
    """Split `depth` levels `below` a cube. A branch that propagation decides gets its solution."""
    formula = formula if below is None else cofactor(formula, below)
    start: _Residual
    if isinstance(formula, Pcnf):
        formula = formula.cleaned()
        start, cost = Propagation(Occurrences(formula), None), size_of(formula)
    else:
        start, cost = Folding(formula), _GATE_COST * size_of(formula)
    candidates = min(max(_EFFORT // (cost + 1), _FEWEST_CANDIDATES), _MOST_CANDIDATES)
    facts: Facts = []
    pending = [("", np.zeros(0, dtype=np.int32), start.after([]))]
    while pending:
        path, cube, residual = pending.pop()
        implied = residual.implied()
        if residual.is_decided():
            facts.append((path, _trivial_solution(formula, cube, implied)))
        elif len(path) < depth:
            variable = _best_variable(residual, formula.levels, candidates)
            facts.append((path, Split(implied, variable, seconds)))
            for branch, literal in ("1", variable), ("0", -variable):
                longer = np.concatenate([cube, implied, [literal]], dtype=np.int32)
                pending.append((path + branch, longer, residual.after([literal])))
    return facts


def _best_variable(residual: _Residual, levels: Vector, candidates: int) -> int:
    occurrences = residual.occurrences()
    left = np.flatnonzero(occurrences)
    outermost = left[levels[left] == levels[left].min()]
    frequent = outermost[np.argsort(-occurrences[outermost], kind="stable")[:candidates]]

    def gain(literal: int) -> int:
        """A branch that is decided at once gives another core nothing to do."""
        branch = residual.after([literal])
        return 0 if branch.is_decided() else 1 + residual.size - branch.size

    variables: list[int] = frequent.tolist()
    return max(variables, key=lambda variable: gain(variable) * gain(-variable))


def _trivial_solution(formula: Qbf, cube: Vector, implied: Vector) -> Solution:
    verdict = prepared(cofactor(formula, np.concatenate([cube, implied])), certify=True)
    assert isinstance(verdict, Verdict)
    verdict.make_true(implied.tolist())
    return Solution.of(verdict, formula)
