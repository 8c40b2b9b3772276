"""Turn the equations between words in a circuit into comparisons.

A trial quotient is tested by `q * b <= a`, but the specification may only have `q * b + r == a`.
Nothing here needs to be right: the results are merely more gates to choose from.
"""

from sqpl._containers.arrays import filled
from sqpl._formula.aig import FALSE
from sqpl._formula.workspace import Workspace
from sqpl._structure.inversion import equal_pairs

_FEWEST_BITS = 2
_MOST_EQUATIONS = 4


def comparisons(space: Workspace, matrix: int, level: int) -> list[int]:
    """Return literals for "less", "greater" and what else is asked. The outputs have `level`."""
    gates = space.nodes_below(matrix, level)
    read = {matrix, *(fanin for gate in gates for fanin in (space.left[gate], space.right[gate]))}
    tops = [gate for gate in gates if 2 * gate + 1 in read or 2 * gate == matrix]
    at_zero = filled(space.size)
    space.evaluate(at_zero)

    def is_output(node: int) -> bool:
        return not space.left[node] and space.level[node] == level

    def oriented(pair: tuple[int, int]) -> tuple[int, int]:
        """The side with more outputs goes first. The other, as a number, is 0 if all inputs are."""
        known, unknown = sorted(pair, key=lambda x: sum(map(is_output, space.inputs_below(x))))
        sign = at_zero[known >> 1] ^ (known & 1)
        return unknown ^ sign, known ^ sign

    found = []
    equations = sorted((_equation(space, 2 * top, level) for top in tops), key=lambda e: -len(e[0]))
    for pairs, rest in equations[:_MOST_EQUATIONS]:
        if len(pairs) >= _FEWEST_BITS:
            found.append(space.all_of(rest))
            bits = list(map(oriented, pairs))
            # A higher bit is a later input, or has more gates below it.
            by_size = sorted(bits, key=lambda bit: len(space.nodes_below(bit[0], 0)))
            for word in sorted(bits, key=lambda bit: bit[1]), by_size:
                found += _greater(space, word), _greater(space, [bit[::-1] for bit in word])
    return found


def _equation(
    space: Workspace, conjunction: int, level: int
) -> tuple[list[tuple[int, int]], list[int]]:
    """Return the pairs of bits that must be equal, and the other conjuncts."""
    pairs, rest = equal_pairs(space, conjunction, level)
    # A bit of a sum that must be 0 looks like an equation too, but with outputs on both sides.
    inner = [pair for pair in pairs if min(space.level[side >> 1] for side in pair) == level]
    if len(pairs) - len(inner) < _FEWEST_BITS:
        inner = []
    others = [*rest, *(space.xor(*pair) ^ 1 for pair in inner)]
    return [pair for pair in pairs if pair not in inner], others


def _greater(space: Workspace, bits: list[tuple[int, int]]) -> int:
    """The lowest bit comes first."""
    result = FALSE
    for one, other in bits:
        carried = space.conjoin(result, space.disjoin(one, other ^ 1))
        result = space.disjoin(space.conjoin(one, other ^ 1), carried)
    return result
