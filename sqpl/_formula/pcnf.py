"""A prenex formula in conjunctive normal form, in flat arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from sqpl._containers.arrays import Mask, Vector, starts_of
from sqpl._formula.prefix import Prefixed, closed_up


@dataclass(frozen=True, eq=False, repr=False)
class Pcnf(Prefixed):
    """Clause i is the signed `literals[starts[i]:starts[i + 1]]`. Neither array ever changes."""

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
    def clause_count(self) -> int:
        return len(self.starts) - 1

    def equals(self, other: object) -> bool:
        """Whether it has the same prefix and clauses, in the same order."""
        return (
            isinstance(other, Pcnf)
            and np.array_equal(self.starts, other.starts)
            and np.array_equal(self.literals, other.literals)
            and np.array_equal(self.levels, other.levels)
        )

    def clauses(self) -> list[list[int]]:
        literals = self.literals.tolist()
        return [literals[start:end] for start, end in pairwise(self.starts.tolist())]

    def clause_of_literal(self) -> Vector:
        """Return the clause to which each entry of `literals` belongs."""
        return np.repeat(np.arange(self.clause_count, dtype=np.int32), np.diff(self.starts))

    def clauses_with(self, flags: Mask) -> Mask:
        """Return whether each clause has a flagged entry of `literals`."""
        result = np.zeros(self.clause_count, dtype=np.bool_)
        result[self.clause_of_literal()[flags]] = True
        return result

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
