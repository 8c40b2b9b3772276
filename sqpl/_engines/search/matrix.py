"""The formula's clauses in the search's encoding, with the occurrences of each literal."""

import numpy as np

from sqpl._containers.arrays import Vector, starts_of, to_ints
from sqpl._formula.pcnf import Pcnf


def encoded(literals: Vector) -> Vector:
    result: Vector = 2 * np.abs(literals) + (literals < 0)
    return result


class Matrix:
    """The reduced constraints that are given, which never change.

    Those before `first_term` are clauses, and the others negated terms. Constraint c is
    `literals[starts[c]:starts[c + 1]]`. Those that have literal l are
    `occurrences[first_occurrence[l]:first_occurrence[l + 1]]`.
    """

    def __init__(self, formula: Pcnf, terms: int = 0) -> None:
        blocks = formula.levels[np.abs(formula.literals)]
        clause_of = formula.clause_of_literal()
        firsts = formula.starts[: formula.clause_count]
        self.first_term = formula.clause_count - terms
        is_own = (blocks & 1) == (clause_of >= self.first_term)
        deepest = np.maximum.reduceat(np.where(is_own, blocks, 0), firsts)
        kept = blocks <= deepest[clause_of]
        literals, clause_of = encoded(formula.literals[kept]), clause_of[kept]
        self.variables = formula.variable_count
        self.clauses = formula.clause_count
        self.innermost = int(deepest.max())
        self.block = to_ints(formula.levels)
        self.literals = to_ints(literals)
        self.starts = to_ints(starts_of(np.bincount(clause_of)))
        self.occurrences = to_ints(clause_of[np.argsort(literals, kind="stable")])
        counts = np.bincount(literals, minlength=2 * self.variables + 2)
        self.first_occurrence = to_ints(starts_of(counts))
