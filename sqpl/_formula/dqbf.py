"""A formula in which each existential names the universals that it may depend on (DQBF)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sqpl._containers.arrays import Vector
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import Prefixed, closed_up
from sqpl._formula.sets import Sets


@dataclass(frozen=True, eq=False)
class Dqbf:
    """`relaxed` has the clauses, under a prefix in which every variable sees at least its set.

    That prefix is: the existentials that see nothing, all universals, and the other existentials.
    `plays` are hints for a refutation, each as its true universals.
    """

    relaxed: Pcnf
    sets: Sets
    plays: Sequence[list[int]] = ()

    @staticmethod
    def of(clauses: Pcnf, sets: Sets) -> "Dqbf":
        """Of the prefix of `clauses`, only which variables are universal counts."""
        return Dqbf(Pcnf(relaxed_levels(clauses, sets), clauses.literals, clauses.starts), sets)

    @staticmethod
    def with_gates(clauses: Pcnf, sets: Sets) -> "Dqbf":
        """The variables beyond `sets` stand for gates, and see every universal."""
        everything = frozenset(clauses.owned_by(existential=False))
        return Dqbf.of(clauses, sets + (everything,) * (len(clauses.levels) - len(sets)))


def relaxed_levels(formula: Prefixed, sets: Sets) -> Vector:
    """Return the prefix of `Dqbf.relaxed`."""
    return closed_up(np.where(formula.universal, 1, [2 * bool(seen) for seen in sets]))


def linear_levels(formula: Prefixed, sets: Sets) -> Vector | None:
    """Return the prefix that gives exactly these sets, if there is one."""
    chain = sorted({frozenset(), *sets}, key=len)
    if not all(smaller <= larger for smaller, larger in pairwise(chain)):
        return None
    places = {seen: 2 * place for place, seen in enumerate(chain)}
    levels = np.where(formula.universal, 2 * len(chain) - 1, [places[seen] for seen in sets])
    for smaller, larger in pairwise(chain):
        levels[list(larger - smaller)] = places[larger] - 1
    return closed_up(levels)
