"""A prenex formula in conjunctive normal form, in flat arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from sqpl._formula.arrays import Mask, Vector, starts_of


@dataclass(frozen=True, eq=False, repr=False)
class Pcnf:
    """Variables are 1..n and literals are signed.

    `levels[v]` is the block of variable v: even is existential, odd is universal, and lower is
    further out. Levels in use are consecutive and begin at 0 or 1. Entry 0 is unused and 0.
    Clause i is `literals[starts[i]:starts[i + 1]]`. All three arrays are int32 and never changed.
    """

    levels: Vector
    literals: Vector
    starts: Vector

    @staticmethod
    def of(levels: Sequence[int] | Vector, clauses: Iterable[Sequence[int]]) -> "Pcnf":
        """Build a formula from lists. The levels may have gaps."""
        rows = list(clauses)
        return Pcnf(
            closed_up(np.asarray(levels)),
            np.fromiter(chain.from_iterable(rows), dtype=np.int32),
            starts_of(np.fromiter(map(len, rows), dtype=np.int32)),
        )

    def __repr__(self) -> str:
        return f"Pcnf.of({self.levels.tolist()}, {self.clauses()})"

    @property
    def variable_count(self) -> int:
        return len(self.levels) - 1

    @property
    def clause_count(self) -> int:
        return len(self.starts) - 1

    @property
    def outer_level(self) -> int:
        return int(self.levels[1:].min()) if self.variable_count else 0

    @property
    def universal(self) -> Mask:
        """Whether each variable is universal."""
        return (self.levels & 1).astype(np.bool_)

    def block(self, level: int) -> list[int]:
        variables: list[int] = (np.flatnonzero(self.levels[1:] == level) + 1).tolist()
        return variables

    def owned_by(self, existential: bool) -> list[int]:
        """Return one player's variables in prefix order."""
        order = np.argsort(self.levels[1:], kind="stable") + 1
        variables: list[int] = order[self.universal[order] != existential].tolist()
        return variables

    def clauses(self) -> list[list[int]]:
        literals = self.literals.tolist()
        return [literals[start:end] for start, end in pairwise(self.starts.tolist())]

    def clause_of_literal(self) -> Vector:
        """Return the clause to which each entry of `literals` belongs."""
        return np.repeat(np.arange(self.clause_count, dtype=np.int32), np.diff(self.starts))

    def with_clauses(self, keep: Mask) -> "Pcnf":
        lengths = np.diff(self.starts)
        return Pcnf(self.levels, self.literals[np.repeat(keep, lengths)], starts_of(lengths[keep]))

    def cleaned(self) -> "Pcnf":
        """Sort each clause by variable, and drop repeated literals and tautologies."""
        keys = self.clause_of_literal().astype(np.int64) << 32
        keys |= np.abs(self.literals).astype(np.int64) << 1 | (self.literals < 0)
        keys.sort()
        distinct = np.ones(len(keys), dtype=np.bool_)
        distinct[1:] = keys[1:] != keys[:-1]
        keys = keys[distinct]
        owners = keys >> 32
        variables = ((keys & 0xFFFFFFFF) >> 1).astype(np.int32)
        keep = np.ones(self.clause_count, dtype=np.bool_)
        keep[owners[1:][keys[1:] >> 1 == keys[:-1] >> 1]] = False
        lengths = np.bincount(owners, minlength=self.clause_count)
        literals = np.where(keys & 1, -variables, variables)
        return Pcnf(self.levels, literals, starts_of(lengths)).with_clauses(keep)


def closed_up(levels: Vector) -> Vector:
    """Renumber levels to be consecutive, merging neighbours that have the same quantifier."""
    result = np.zeros(len(levels), dtype=np.int32)
    if len(levels) > 1:
        used = np.flatnonzero(np.bincount(levels[1:]))
        renumbered = np.zeros(used[-1] + 1, dtype=np.int32)
        renumbered[used] = np.cumsum(np.diff(used & 1, prepend=0) != 0)
        result[1:] = renumbered[levels[1:]]
    return result
