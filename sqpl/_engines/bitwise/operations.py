"""The operations on integers from which expressions are made, each on samples and as a circuit.

A number in a circuit is a word in two's complement that is wide enough never to overflow.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sqpl._containers.arrays import Vector
from sqpl._frontend import arithmetic
from sqpl._frontend.arithmetic import FALSE, TRUE, Bits, chosen, constant
from sqpl._frontend.terms import Term

WIDEST = 62


class Operation(NamedTuple):
    """`cost` is a rough measure of the circuit's size."""

    cost: int
    values: Callable[..., Vector]
    circuit: Callable[..., Bits]


def sized(number: Bits, width: int) -> list[Term]:
    return [*number, *[number[-1]] * width][:width]


def _alike(first: Bits, second: Bits) -> tuple[list[Term], list[Term]]:
    width = 1 + max(len(first), len(second))
    return sized(first, width), sized(second, width)


def _sum(first: Bits, second: Bits) -> Bits:
    return arithmetic.add(*_alike(first, second))


def _difference(first: Bits, second: Bits) -> Bits:
    return arithmetic.subtract(*_alike(first, second))


def _product(first: Bits, second: Bits) -> Bits:
    width = len(first) + len(second)
    return arithmetic.multiply(sized(first, width), sized(second, width))


def _minimum(first: Bits, second: Bits) -> Bits:
    return chosen(_difference(first, second)[-1], *_alike(first, second))


def _maximum(first: Bits, second: Bits) -> Bits:
    return chosen(_difference(first, second)[-1], *_alike(second, first))


def _magnitude(number: Bits) -> Bits:
    """The result is unsigned."""
    return number[:-1] if number[-1] is FALSE else arithmetic.absolute(number)


def _truncated(dividend: Bits, divisor: Bits) -> tuple[Bits, Bits]:
    """Return the quotient, rounded towards zero as in C and Verilog, and the remainder."""
    quotient, rest = arithmetic.divide(_magnitude(dividend), _magnitude(divisor))
    return (
        arithmetic.negative_if(arithmetic.differ(dividend[-1], divisor[-1]), [*quotient, FALSE]),
        arithmetic.negative_if(dividend[-1], [*rest, FALSE]),
    )


def _floored(dividend: Bits, divisor: Bits) -> tuple[Bits, Bits]:
    return arithmetic.divide_signed(*_alike(dividend, divisor))


def _ceiling(dividend: Bits, divisor: Bits) -> Bits:
    """Neither may be negative."""
    quotient, rest = _truncated(dividend, divisor)
    return _sum(quotient, [arithmetic.negated(arithmetic.equal(rest, [FALSE] * len(rest))), FALSE])


def _shifted_up(number: Bits, places: Bits) -> Bits:
    return arithmetic.shifted_down_by(sized(number, WIDEST)[::-1], places[:-1], FALSE)[::-1]


def _first_one(bits: Bits, results: range) -> Bits:
    """Return the result that belongs to the first true bit, or the last if there is none."""
    width = 1 + len(bits).bit_length()
    found = constant(results[-1], width)
    for bit, result in reversed([*zip(bits, results, strict=False)]):
        found = chosen(bit, constant(result, width), found)
    return found


def _root(number: Bits) -> Bits:
    """Find one bit for each two of the number, as is done on paper."""
    root: list[Term] = []
    rest: Bits = []
    for place in reversed(range(0, len(number) - 1, 2)):
        rest = [*number[place : place + 2], *rest, FALSE]
        reduced = _difference(rest, [TRUE, FALSE, *root, FALSE])
        root.insert(0, arithmetic.negated(reduced[-1]))
        rest = chosen(root[0], reduced[: len(rest)], rest)[: len(root) + 1]
    return [*root, FALSE]


def _nonzero(divisors: Vector) -> Vector:
    return np.where(divisors, divisors, 1)


def _places(values: Vector) -> Vector:
    return np.clip(values, 0, WIDEST)


UNARY = (
    Operation(2, np.abs, lambda x: [*_magnitude(x), FALSE]),
    # The number of bits, and that of the zeros below the lowest one.
    Operation(
        2,
        lambda x: np.frexp(x)[1].astype(np.int64),
        lambda x: _first_one(x[-2::-1], range(len(x) - 1, -1, -1)),
    ),
    Operation(
        2,
        lambda x: np.bitwise_count((x & -x) - 1).astype(np.int64),
        lambda x: _first_one(x[:-1], range(len(x))),
    ),
    Operation(6, lambda x: np.sqrt(np.maximum(x, 0)).astype(np.int64), _root),
)
BINARY = (
    Operation(2, np.add, _sum),
    Operation(2, np.subtract, _difference),
    Operation(2, np.minimum, _minimum),
    Operation(2, np.maximum, _maximum),
    Operation(3, lambda x, y: x << _places(y), _shifted_up),
    Operation(
        3, lambda x, y: x >> _places(y), lambda x, y: arithmetic.shifted_down_by(x, y[:-1], x[-1])
    ),
    Operation(8, np.multiply, _product),
    Operation(
        10,
        lambda x, y: abs(x) // _nonzero(abs(y)) * np.sign(x) * np.sign(y),
        lambda x, y: _truncated(x, y)[0],
    ),
    Operation(10, lambda x, y: np.fmod(x, _nonzero(y)), lambda x, y: _truncated(x, y)[1]),
    Operation(11, lambda x, y: x // _nonzero(y), lambda x, y: _floored(x, y)[0]),
    Operation(11, lambda x, y: x % _nonzero(y), lambda x, y: _floored(x, y)[1]),
    Operation(11, lambda x, y: -(-x // _nonzero(y)), _ceiling),
)
