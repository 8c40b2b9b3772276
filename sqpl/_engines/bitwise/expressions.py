"""Guess a whole output word as an expression over the words that are known.

Rule: list the expressions with up to two operations, with one for each distinct row of values on
the samples. Take the one that is wrong in the fewest samples, and then the cheapest.

Source: Udupa, Raghavan, Deshmukh, Mador-Haim, Martin and Alur, "TRANSIT: Specifying Protocols with
Concolic Snippets" (PLDI 2013).
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from sqpl._containers.arrays import Mask, Vector, filled
from sqpl._engines.bitwise.operations import BINARY, UNARY, Operation, sized
from sqpl._formula.aig import Aig
from sqpl._formula.operators import Operator
from sqpl._frontend.arithmetic import FALSE, Bits, constant
from sqpl._frontend.terms import Term, netlist_of

# For each bit of a word, from the lowest, its row in the samples, or None if nothing reads it.
Word = list[int | None]

_FIRST_SAMPLES = 32  # Only the best few of each operation are evaluated on the others too.
_BEST_FEW = 4
_MOST_CONSTANTS = 3


class Expression(NamedTuple):
    """`values` has an integer for each sample. A leaf has its bits in place of an operation."""

    cost: int
    values: Vector
    operation: Operation | Bits
    operands: tuple["Expression", ...] = ()

    def built(self, aig: Aig, width: int) -> list[int]:
        """Return literals for the lowest bits, in a graph whose input k + 1 is row k."""
        netlist, roots, *_ = netlist_of(sized(self._bits(), width))
        values = filled(len(netlist.operators))
        for node, row in netlist.names.items():
            values[node] = 2 * int(row) + 2
        netlist.build(aig, range(1, len(values)), values)
        return [values[abs(root)] ^ (root < 0) for root in roots]

    def _bits(self) -> Bits:
        if not isinstance(self.operation, Operation):
            return self.operation
        bits = self.operation.circuit(*(operand._bits() for operand in self.operands))
        return [*bits[:-1], FALSE] if self.values.min() >= 0 else bits


class Target(NamedTuple):
    """A word's value in each sample, and the mask of the bits that matter there."""

    values: Vector
    care: Vector

    def errors(self, values: Vector) -> Vector:
        """Count along the last axis, which may have only the first samples."""
        count = values.shape[-1]
        wrong: Vector = np.count_nonzero((values ^ self.values[:count]) & self.care[:count], -1)
        return wrong


def numbers_of(word: Word, bits: Mask) -> Vector:
    """Return the word's unsigned value in each column."""
    places = [place for place, row in enumerate(word) if row is not None]
    numbers: Vector = (1 << np.array(places)) @ bits[[row for row in word if row is not None]]
    return numbers


def leaves_of(words: list[Word], bits: Mask, is_signed: bool) -> list[Expression]:
    leaves = []
    for word in words:
        terms = [FALSE if row is None else Term(Operator.VARIABLE, names=(row,)) for row in word]
        values = numbers_of(word, bits)
        if is_signed:
            values -= values >> len(word) - 1 << len(word)
        leaves.append(Expression(0, values, terms if is_signed else [*terms, FALSE]))
    return leaves


def constants_between(inputs: list[Word], outputs: list[Word], bits: Mask) -> list[Expression]:
    """Return 1, and factors such as those of t = 3600 h + 60 m + s, which regression finds."""
    columns = np.column_stack([*(numbers_of(w, bits) for w in outputs), np.ones(bits.shape[1])])
    wanted = np.column_stack([numbers_of(word, bits) for word in inputs])
    factors = np.abs(np.linalg.lstsq(columns, wanted)[0][:-1])
    whole = factors[(abs(factors - factors.round()) < 0.02) & (factors > 1.5) & (factors < 1 << 31)]
    return [
        Expression(0, np.full(bits.shape[1], value), constant(value, value.bit_length() + 1))
        for value in [1, *sorted({round(each) for each in whole.tolist()})[:_MOST_CONSTANTS]]
    ]


@np.errstate(over="ignore")  # An expression that overflows is merely a bad guess.
def closest(leaves: list[Expression], targets: list[Target], depth: int) -> list[Expression]:
    """Return for each target the best expression with at most `depth` operations, 1 or 2."""
    simple = [
        *leaves,
        *(_applied(operation, leaf) for operation in UNARY for leaf in leaves),
        *(_applied(operation, *pair) for operation in BINARY for pair in product(leaves, leaves)),
    ]
    distinct = {each.values.tobytes(): each for each in sorted(simple, key=lambda e: e.cost)[::-1]}
    found = list(distinct.values())[::-1]
    if depth > 1:
        found += [*_promising(sorted(found, key=lambda each: each.cost), leaves, targets)]
    values, costs = (
        np.array([each.values for each in found]),
        np.array([each.cost for each in found]),
    )
    return [found[np.lexsort((costs, target.errors(values)))[0]] for target in targets]


def _promising(
    simple: list[Expression], leaves: list[Expression], targets: list[Target]
) -> Iterator[Expression]:
    shapes = [(UNARY, [simple]), (BINARY, [simple, leaves]), (BINARY, [leaves, simple])]
    for operations, choices in shapes:
        rows = [np.array([each.values[:_FIRST_SAMPLES] for each in own]) for own in choices]
        grid = np.ix_(*(range(len(own)) for own in choices))
        costs = sum(
            np.array([e.cost for e in own])[k] for own, k in zip(choices, grid, strict=True)
        )
        for operation in operations:
            values = operation.values(*(own[k] for own, k in zip(rows, grid, strict=True)))
            for target in targets:
                errors = target.errors(values)
                for best in np.lexsort((np.ravel(costs), errors.ravel()))[:_BEST_FEW]:
                    picks = zip(choices, np.unravel_index(best, errors.shape), strict=True)
                    yield _applied(operation, *(own[k] for own, k in picks))


def _applied(operation: Operation, *operands: Expression) -> Expression:
    values = operation.values(*(operand.values for operand in operands))
    return Expression(operation.cost + sum(o.cost for o in operands), values, operation, operands)
