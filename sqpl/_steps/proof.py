"""The two kinds of proof, over the variables of the formula that they prove."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from sqpl._containers.arrays import Vector

NO_STEP = -1
MISSING_STEP = -2

Renaming = Callable[[Vector], Vector]


@dataclass(frozen=True, eq=False)
class Resolution:
    """A Q-resolution proof: of terms if `value` is true, and otherwise of clauses.

    Step i has the signed `literals[starts[i]:starts[i + 1]]`; a merged variable has both signs.
    `parents[i]` holds two earlier steps, or `NO_STEP`. A step without parents is a clause of the
    formula or an initial term, one with a first parent only is a reduction, and one with both a
    resolution, which may reduce too. The last step is empty.

    A proof from a file is all that only once it is checked. `labels` has its numbers for the steps.
    """

    value: bool
    literals: Vector
    starts: Vector
    parents: Vector
    labels: Vector | None = None

    def step(self, index: int) -> list[int]:
        literals: list[int] = self.literals[self.starts[index] : self.starts[index + 1]].tolist()
        return literals

    def variables(self) -> Vector:
        return np.abs(self.literals)

    def root(self) -> int | None:
        """Return the last empty step. In a file, other steps may follow it."""
        empty = np.flatnonzero(np.diff(self.starts) == 0)
        return int(empty[-1]) if len(empty) else None

    def renumbered(self, rename: Renaming) -> "Resolution":
        """Return the proof over other variables; `rename` maps an array of them."""
        return replace(self, literals=rename(self.variables()) * np.sign(self.literals))


@dataclass(frozen=True, eq=False)
class ExpansionProof:
    """A refutation in ∀Exp+Res: instances of clauses, and a DRUP proof that they are unsatisfiable.

    A play lists the universals that it makes true. Propositional variable k is `copies[k - 1]`: an
    existential variable, and a play whose earlier moves it has seen. An instance is a play, and
    over copies what that play leaves of a clause. The empty clause follows the last lemma.
    Under dependency sets, a copy has seen the moves of its variable's set.

    `deletions` has for a lemma the clauses that no later one needs. Lemmas count from 1 there, and
    so do clauses: first the instances, then the lemmas.
    """

    plays: list[list[int]]
    copies: list[tuple[int, int]]
    instances: list[tuple[int, list[int]]]
    lemmas: list[list[int]]
    deletions: Mapping[int, list[int]] = field(default_factory=dict)

    @property
    def value(self) -> bool:
        return False

    def variables(self) -> Vector:
        copied = [variable for variable, _ in self.copies]
        return np.array([*copied, *(v for play in self.plays for v in play)], dtype=np.int32)

    def renumbered(self, rename: Renaming) -> "ExpansionProof":
        """Return the proof over other variables; `rename` maps an array of them."""
        renamed = iter(rename(self.variables()).tolist())
        copies = [(next(renamed), play) for _, play in self.copies]
        plays = [[next(renamed) for _ in play] for play in self.plays]
        return replace(self, plays=plays, copies=copies)


Derivation = Resolution | ExpansionProof
