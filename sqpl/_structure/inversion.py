"""Solve an equation such as y ∧ g = t, which does not determine y.

Rule: if nothing else reads the output y, and t reads no output, then y becomes t.

Soundness: in any solution t implies g. So t ∧ g = t, and the gate keeps its value.

Compare the unconstrained variables of Brummayer, "Efficient SMT Solving for Bit-Vectors and the
Extensional Theory of Arrays" (2009).
"""

from collections import Counter

from sqpl._formula.workspace import Workspace
from sqpl._structure.equations import parity_operands


def inverse(space: Workspace, goal: int, level: int) -> dict[int, int]:
    """Return a literal over the inputs for some outputs. Those have `level`, the deepest."""
    gates = space.nodes_below(goal, level)
    readers = Counter(fanin >> 1 for g in gates for fanin in (space.left[g], space.right[g]))
    values = {}
    for pair in equal_pairs(space, goal, level)[0]:
        known, side = sorted(pair, key=lambda literal: space.level[literal >> 1])
        if space.level[known >> 1] < level:
            for operand in space.left[side >> 1], space.right[side >> 1]:
                node = operand >> 1
                if space.level[node] == level and not space.left[node] and readers[node] == 1:
                    values[node] = known ^ (side & 1) ^ (operand & 1)
    return values


def equal_pairs(
    space: Workspace, conjunction: int, level: int
) -> tuple[list[tuple[int, int]], list[int]]:
    """Return the pairs of literals that must be equal and read `level`, and the other conjuncts.

    An equivalence is one conjunct, or two that each exclude a way to differ.
    """
    pairs, rest = [], {}
    for part in space.conjuncts(conjunction, level):
        first, second = space.left[part >> 1], space.right[part >> 1]
        if not first or space.level[part >> 1] < level:
            rest[part, part] = part
        elif operands := parity_operands(space, part):
            pairs.append((operands[0], operands[1] ^ 1))
        elif rest.pop((first ^ 1, second ^ 1), None):
            pairs.append((first, second ^ 1))
        else:
            rest[first, second] = part
    return pairs, list(rest.values())
