"""A formula in which each existential names the universals that it may depend on (DQBF)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sqpl._formula.arrays import Vector
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import closed_up

# For each variable, the universals that it may depend on. A universal's set is empty.
Sets = tuple[frozenset[int], ...]


@dataclass(frozen=True, eq=False)
class Dqbf:
    """`relaxed` has the clauses, under a prefix in which every variable sees at least its set.

    That prefix is: the existentials that see nothing, all universals, and the other existentials.
    """

    relaxed: Pcnf
    sets: Sets

    @staticmethod
    def of(clauses: Pcnf, sets: Sets) -> "Dqbf":
        """Of the prefix of `clauses`, only which variables are universal counts."""
        levels = np.where(clauses.universal, 1, [2 * bool(seen) for seen in sets])
        return Dqbf(Pcnf(closed_up(levels), clauses.literals, clauses.starts), sets)

    def masks(self, order: Sequence[int]) -> list[int]:
        """Return what each variable sees, with bit k for `order[k]`. A universal sees itself."""
        bits = {variable: 1 << bit for bit, variable in enumerate(order)}
        known = {seen: sum(bits[universal] for universal in seen) for seen in set(self.sets)}
        return [bits.get(variable) or known[seen] for variable, seen in enumerate(self.sets)]

    def linear_levels(self) -> Vector | None:
        """Return the prefix that gives exactly these sets, if there is one."""
        chain = sorted({frozenset(), *self.sets}, key=len)
        if not all(smaller < larger for smaller, larger in pairwise(chain)):
            return None
        places = {seen: 2 * place for place, seen in enumerate(chain)}
        levels = np.where(
            self.relaxed.universal, 2 * len(chain) - 1, [places[seen] for seen in self.sets]
        )
        for smaller, larger in pairwise(chain):
            levels[list(larger - smaller)] = places[larger] - 1
        return closed_up(levels)
