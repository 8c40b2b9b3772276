"""A formula with some variables fixed, over the same variables and prefix."""

from collections.abc import Iterable

import numpy as np

from sqpl._containers.arrays import Vector, starts_of
from sqpl._formula.aig import Aig, trimmed
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.outcome import Qbf

_MOST_ROUNDS = 20  # Each copies the circuit.


def cofactor(formula: Qbf, true: Vector) -> Qbf:
    """Make the signed literals true. A circuit loses its quantifier tree."""
    if not len(true):
        return formula
    if isinstance(formula, Circuit):
        return _circuit_cofactor(formula, true)
    signs = np.zeros(len(formula.levels), dtype=np.int8)
    signs[np.abs(true)] = np.sign(true)
    values = signs[np.abs(formula.literals)] * np.sign(formula.literals)
    owners, is_open = formula.clause_of_literal(), np.ones(formula.clause_count, dtype=np.bool_)
    is_open[owners[values > 0]] = False
    kept = is_open[owners] & (values == 0)
    lengths = np.bincount(owners[kept], minlength=formula.clause_count)[is_open]
    return Pcnf(formula.levels, formula.literals[kept], starts_of(lengths))


def _circuit_cofactor(formula: Circuit, true: Vector) -> Circuit:
    values = 2 * np.arange(len(formula.levels))
    values[np.abs(true)] = true > 0
    folded = Aig(formula.variable_count)
    aig, [output] = trimmed(
        folded, folded.copy_from(formula.aig, [formula.output], values.tolist())
    )
    return Circuit(formula.levels, aig, output)


class Folding:
    """Like `Propagation`, for a circuit. A literal follows if its owner loses without it."""

    def __init__(self, formula: Circuit, implied: Iterable[int] = ()) -> None:
        self._formula = formula
        self._implied = list(implied)
        self.size = formula.aig.gate_count()

    def after(self, literals: Iterable[int]) -> "Folding":
        formula = _circuit_cofactor(self._formula, np.array(list(literals), dtype=np.int32))
        implied: list[int] = []
        for _ in range(_MOST_ROUNDS):
            if not (forced := _forced(formula)):
                break
            implied += forced
            formula = _circuit_cofactor(formula, np.array(forced))
        return Folding(formula, implied)

    def is_decided(self) -> bool:
        return self._formula.output >> 1 == 0

    def implied(self) -> Vector:
        return np.array(self._implied, dtype=np.int32)

    def occurrences(self) -> Vector:
        read = np.concatenate([*self._formula.aig.fanins(), [self._formula.output]]) >> 1
        count = len(self._formula.levels)
        return np.bincount(read[(read > 0) & (read < count)], minlength=count)


def _forced(formula: Circuit) -> list[int]:
    """Return existential conjuncts of the matrix, and universal conjuncts of its negation."""
    forced = {}
    for universal in 0, 1:
        for conjunct in formula.aig.split([formula.output ^ universal]):
            variable = conjunct >> 1
            if 0 < variable <= formula.variable_count and formula.levels[variable] % 2 == universal:
                forced[variable] = -variable if conjunct & 1 else variable
    return list(forced.values())
