"""A function's known points, and a decision tree that fits them, grown by Gini impurity.

A set of rows is an integer with one bit for each.
"""

from sqpl._engines.lazy.nesting import Call, run
from sqpl._formula.aig import FALSE, TRUE, Aig

Row = tuple[int, ...]


class Table:
    """`copies` names the unknown at each row, and `guess` is a literal over `inputs`."""

    def __init__(self, aig: Aig, inputs: list[int]) -> None:
        self.copies: dict[Row, int] = {}
        self.guess = FALSE
        self._aig = aig
        self._inputs = inputs
        self._columns = [0] * len(inputs)
        self._fitted = 0, 0
        self._trees: dict[tuple[int, int], int] = {}

    def row_at(self, point: dict[int, int]) -> Row:
        return tuple([point[variable] for variable in self._inputs])

    def enter(self, row: Row, copy: int) -> None:
        if row not in self.copies:
            bit = 1 << len(self.copies)
            self._columns = [c | bit * value for c, value in zip(self._columns, row, strict=True)]
            self.copies[row] = copy

    def fit(self, values: list[int]) -> None:
        """Make the guess agree with a value for each row."""
        rows = (1 << len(values)) - 1
        true = int("".join(map(str, reversed(values))) or "0", 2)
        if (rows, true) != self._fitted:
            self._fitted = rows, true
            # Most subtrees are as they were, so a few rounds of them are remembered.
            if len(self._trees) > 8 * len(values):
                self._trees.clear()
            self.guess = run(self._tree(rows, true))

    def _tree(self, rows: int, true: int) -> Call[int]:
        if true in (0, rows):
            return TRUE if true else FALSE
        if (rows, true) not in self._trees:
            best = self._purest_split(rows, true)
            column = self._columns[best]
            then = yield self._tree(rows & column, true & column)
            otherwise = yield self._tree(rows & ~column, true & ~column)
            self._trees[rows, true] = self._aig.ite(2 * self._inputs[best], then, otherwise)
        return self._trees[rows, true]

    def _purest_split(self, rows: int, true: int) -> int:
        total, total_true = rows.bit_count(), true.bit_count()
        impurities = []
        for index, column in enumerate(self._columns):
            high = (rows & column).bit_count()
            if 0 < high < total:
                high_true = (true & column).bit_count()
                low, low_true = total - high, total_true - high_true
                impurity = high_true * (high - high_true) / high + low_true * (low - low_true) / low
                impurities.append((impurity, index))
        return min(impurities)[1]
