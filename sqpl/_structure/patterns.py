"""The kinds of gate that clauses can spell out, and tables of such gates in flat arrays."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sqpl._containers.arrays import Vector, rows_at, starts_of
from sqpl._formula.operators import Operator

# A gate of kind GUARDED + k has k guards, followed by the operands of its conjunction.
AND, XOR, ITE, MAJORITY, ONE_SIDED, GUARDED = range(6)
_OPERATORS = Operator.AND, Operator.XOR, Operator.ITE, Operator.MAJORITY, Operator.ONE_SIDED

# Says whether an output may read these inputs.
MayRead = Callable[[int, list[int]], bool]


@dataclass(slots=True, eq=False)
class Gate:
    """Literal `output` is `kind` of the `inputs`.

    A one-sided gate's inputs are clauses, each closed by a 0, and its function is their
    conjunction. The formula says only that the output implies it.
    """

    output: int
    kind: Operator
    inputs: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Gates:
    """Gate g is `outputs[g]`, `kinds[g]` and `inputs[starts[g]:starts[g + 1]]`, as in `Gate`."""

    outputs: Vector
    kinds: Vector
    inputs: Vector
    starts: Vector

    @staticmethod
    def none() -> "Gates":
        empty = np.zeros(0, dtype=np.int32)
        return Gates(empty, empty, empty, starts_of(empty))

    @property
    def variables(self) -> Vector:
        """The variable that each gate defines."""
        return np.abs(self.outputs)

    def at(self, positions: Vector) -> "Gates":
        """Return these gates, in this order."""
        inputs, starts = rows_at(self.inputs, self.starts, positions)
        return Gates(self.outputs[positions], self.kinds[positions], inputs, starts)

    def followed_by(self, others: "Gates") -> "Gates":
        return Gates(
            np.concatenate([self.outputs, others.outputs]),
            np.concatenate([self.kinds, others.kinds]),
            np.concatenate([self.inputs, others.inputs]),
            np.concatenate([self.starts, others.starts[1:] + len(self.inputs)]),
        )

    def listed(self) -> list[Gate]:
        """Return an object for each gate, for code that is not compiled."""
        inputs, spans = self.inputs.tolist(), pairwise(self.starts.tolist())
        rows = zip(self.outputs.tolist(), self.kinds.tolist(), spans, strict=True)
        return [Gate(out, _OPERATORS[kind], tuple(inputs[a:b])) for out, kind, (a, b) in rows]


@dataclass(frozen=True, eq=False)
class Matches:
    """Candidate gates. Gate g is spelled out by `clauses[starts[g]:starts[g + 1]]`.

    An equivalence or an exclusive or can be read with any variable as its output. Such readings
    have one of their clauses as their common `groups[g]`; any other gate has -1.
    """

    gates: Gates
    groups: Vector
    clauses: Vector
    starts: Vector

    def followed_by(self, others: "Matches") -> "Matches":
        return Matches(
            self.gates.followed_by(others.gates),
            np.concatenate([self.groups, others.groups]),
            np.concatenate([self.clauses, others.clauses]),
            np.concatenate([self.starts, others.starts[1:] + len(self.clauses)]),
        )

    def clauses_of(self, positions: Vector) -> Vector:
        return rows_at(self.clauses, self.starts, positions)[0]
