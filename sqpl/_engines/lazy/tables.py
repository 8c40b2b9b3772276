"""A function's known points, and a decision tree that fits them."""

from sqpl._formula.aig import FALSE, Aig
from sqpl._structure.trees import TreeLearner

Row = tuple[int, ...]


class Table:
    """`copies` names the unknown at each row, and `guess` is a literal over `inputs`."""

    def __init__(self, aig: Aig, inputs: list[int]) -> None:
        self.copies: dict[Row, int] = {}
        self.guess = FALSE
        self._inputs = inputs
        self._trees = TreeLearner(aig, inputs)
        self._fitted: list[int] = []

    def row_at(self, point: dict[int, int]) -> Row:
        return tuple([point[variable] for variable in self._inputs])

    def enter(self, row: Row, copy: int) -> None:
        if row not in self.copies:
            self._trees.add(row)
            self.copies[row] = copy

    def fit(self, values: list[int]) -> None:
        """Make the guess agree with a value for each row."""
        if values != self._fitted:
            self._fitted = values
            self.guess = self._trees.fit(int("".join(map(str, reversed(values))), 2))
