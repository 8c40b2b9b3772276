"""Small circuits for truth tables.

A table is an integer whose bit k is the function's value where variable i is bit i of k.

Rule: split off a variable that enters by one gate, or merge two that are read only through one
gate, as in a disjoint-support decomposition (Bertacco and Damiani, ICCAD 1997). That brings back
exclusive ors that clauses hide. What is left is split on a variable.
"""

from functools import cache, lru_cache
from itertools import combinations, product

from sqpl._formula.aig import FALSE, TRUE, Aig


@cache
def projections(width: int) -> tuple[int, ...]:
    """Return the table of each variable."""
    everything = (1 << (1 << width)) - 1
    return tuple(everything // ((1 << (1 << i)) + 1) << (1 << i) for i in range(width))


def of_table(aig: Aig, table: int, operands: list[int]) -> int:
    pattern, root = _pattern(table, len(operands))
    return aig.copy_from(pattern, [root], [FALSE, *operands])[0]


@lru_cache(maxsize=4096)
def _pattern(table: int, width: int) -> tuple[Aig, int]:
    """Try each variable as the first to split on."""
    choices = []
    for first in range(max(width, 1)):
        aig = Aig(width)
        order = [*range(first, width), *range(first)]
        root = _Decomposition(aig, width).built(table, {i: 2 * i + 2 for i in order})
        choices.append((aig, root))
    return min(choices, key=lambda choice: choice[0].size)


class _Decomposition:
    def __init__(self, aig: Aig, width: int) -> None:
        self._aig = aig
        self._projections = projections(width)
        self._true = (1 << (1 << width)) - 1

    def built(self, table: int, operands: dict[int, int]) -> int:
        """`operands` has the literal for each variable of the table."""
        if table in (0, self._true):
            return TRUE if table else FALSE
        aig = self._aig
        halves = {i: self._cofactors(table, i) for i in operands}
        operands = {i: literal for i, literal in operands.items() if len(set(halves[i])) == 2}
        for i, literal in operands.items():
            low, high = halves[i]
            if low ^ high == self._true:
                return aig.xor(literal, self.built(low, operands))
            if {low, high} & {0, self._true}:
                return aig.ite(literal, self.built(high, operands), self.built(low, operands))
        for i, j in combinations(operands, 2):
            quarters = [each for half in halves[i] for each in self._cofactors(half, j)]
            if len(set(quarters)) == 2:
                return self._merged(quarters, i, j, operands)
        i, literal = next(iter(operands.items()))
        low, high = halves[i]
        then, otherwise = self.built(high, operands), self.built(low, operands)
        if not low & ~high:
            return aig.disjoin(otherwise, aig.conjoin(literal, then))
        if not high & ~low:
            return aig.disjoin(then, aig.conjoin(literal ^ 1, otherwise))
        return aig.ite(literal, then, otherwise)

    def _merged(self, quarters: list[int], i: int, j: int, operands: dict[int, int]) -> int:
        """Let variable i stand for the gate over i and j that tells the two cofactors apart."""
        rare = min(quarters, key=quarters.count)
        [usual] = set(quarters) - {rare}
        one, other = list(product((1, 0), repeat=2))[quarters.index(rare)]
        first, second = operands[i] ^ one, operands[j] ^ other
        if quarters.count(rare) == 1:
            gate = self._aig.conjoin(first, second)
        else:
            gate = self._aig.xor(first, second) ^ 1
        where = self._projections[i]
        return self.built(rare & where | usual & ~where, operands | {i: gate})

    def _cofactors(self, table: int, i: int) -> tuple[int, int]:
        low, high = table & ~self._projections[i], table & self._projections[i]
        return low | low << (1 << i), high | high >> (1 << i)
