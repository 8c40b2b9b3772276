# cython: infer_types=True
"""Turn a winning reply into functions, by solving the equations that it made true.

If the opponent won by copying one of several words, then copying that word is a far stronger
refinement than the copy's value. Like any function of the player's variables, it is a sound one.

Source: model-based projection, as in Bjørner and Janota, "Playing with Quantified Satisfaction"
(LPAR 2015).
"""

from sqpl._formula.aig import FALSE, TRUE
from sqpl._formula.workspace import Workspace
from sqpl._structure.equations import parity_operands, solution, substituted

_SMALLEST_SHARE = 4  # With functions for less than this part of the reply, constants do as well.


def projected(
    space: Workspace, goal: int, question: dict[int, int], reply: dict[int, int]
) -> list[int] | None:
    """Return a function for each variable of a reply that beats `goal`."""
    conjuncts = _reasons(space, goal ^ 1, question | reply)
    solved = solution(space, conjuncts, set(reply))
    constants = {node: value for node, value in reply.items() if node not in solved}
    functions = substituted(space, [solved.get(node, 2 * node) for node in reply], constants)
    symbolic = sum([function > TRUE for function in functions])
    return functions if _SMALLEST_SHARE * symbolic >= len(reply) else None


def _reasons(space: Workspace, root: int, values: dict[int, int]) -> list[int]:
    """Return the disjunctions and parities that make `root` true, following the true branches.

    Inputs are left out, since they would only give back the values.
    """
    substituted(space, [], values)
    reasons, seen, stack = [], {TRUE}, [root]
    while stack:
        literal = stack.pop()
        first, second = space.left[literal >> 1], space.right[literal >> 1]
        if literal in seen or space.level[literal >> 1] < 1 or not first:
            continue
        seen.add(literal)
        if parity_operands(space, literal):
            reasons.append(literal)
        elif literal & 1:
            reasons.append(literal)
            one, other = space.rewrite(first, space, 0), space.rewrite(second, space, 0)
            if other == FALSE or one == TRUE:
                stack.append(second ^ 1)
            elif one == FALSE or other == TRUE:
                stack.append(first ^ 1)
        else:
            stack.append(first)
            stack.append(second)
    return reasons
