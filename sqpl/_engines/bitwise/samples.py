"""Solutions of a specification, which show what each output has to be."""

import numpy as np

from sqpl._containers.arrays import Mask
from sqpl._formula.aig import Aig
from sqpl._formula.simulation import bits_in, rows_of, simulate, words_of
from sqpl._sat.encoder import Encoder
from sqpl._sat.solver import Sat


def values_of(aig: Aig, literals: list[int], bits: Mask) -> Mask:
    """Return each literal's value in each column of `bits`, which has a row for each input."""
    words = rows_of(simulate(aig, words_of(bits)), literals)
    return bits_in(words)[:, : bits.shape[1]].astype(bool)


class Samples:
    """Each column of `bits` is a solution. Row k is input k + 1 of the graph, of either kind."""

    def __init__(self, aig: Aig, matrix: int) -> None:
        self.bits: Mask = np.zeros((aig.inputs, 0), dtype=np.bool_)
        self.questions = 0
        self._aig, self._matrix = aig, matrix
        encoder = Encoder(aig, Sat("bounded"))
        self._sat = encoder.sat
        # The solver numbers the inputs in their order, so that a model has them side by side.
        self._numbers = np.array([encoder.literal(2 * k + 2) for k in range(aig.inputs)])
        self._sat.add([encoder.literal(matrix)])

    def __len__(self) -> int:
        return int(self.bits.shape[1])

    def add(self, rows: list[int], values: Mask) -> list[int] | None:
        """Add a solution with these values, or else return rows whose values rule one out."""
        solution = self._solution(rows, values)
        if solution is None:
            return [abs(number) - int(self._numbers[0]) for number in self._sat.core()]
        self.bits = np.column_stack([self.bits, solution])
        return None

    def changed(self, rows: list[int], values: Mask, fixed: list[int] | None) -> tuple[Mask, Mask]:
        """Return where a solution is known with these values in these rows, and those solutions.

        SAT looks for ones that keep only the `fixed` rows, if those are given.
        """
        others = self.bits.copy()
        others[rows] = values
        [is_free] = values_of(self._aig, [self._matrix], others)
        if fixed is not None:
            rows = fixed + rows
            for column in np.flatnonzero(~is_free):
                self.questions += 1
                if (solution := self._solution(rows, others[rows, column])) is not None:
                    others[:, column], is_free[column] = solution, True
        return is_free, others

    def _solution(self, rows: list[int], values: Mask) -> Mask | None:
        if not self._sat.solve((np.where(values, 1, -1) * self._numbers[rows]).tolist()):
            return None
        return np.array(self._sat.model()[self._numbers[0] - 1 : self._numbers[-1]]) > 0
