"""Proofs in flat arrays, over the variables of the formula that they prove."""

from dataclasses import dataclass, replace

import numpy as np

from sqpl._formula.arrays import Vector


@dataclass(frozen=True, eq=False)
class Resolution:
    """A Q-resolution proof: of cubes if `value` is true, and otherwise of clauses.

    Step i has the signed `literals[starts[i]:starts[i + 1]]`; a merged variable has both signs.
    `parents[i]` holds two earlier steps, or -1 for none. A step without parents is a clause of the
    formula or an initial cube, one with a first parent only is a reduction, and one with both a
    resolution, which may reduce too. The last step is empty.
    """

    value: bool
    literals: Vector
    starts: Vector
    parents: Vector

    def renumbered(self, numbers: Vector) -> "Resolution":
        """Return the proof with `numbers[v]` in place of each variable v."""
        return replace(self, literals=numbers[np.abs(self.literals)] * np.sign(self.literals))


Proof = Resolution
