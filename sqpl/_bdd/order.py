"""Choose the initial order of the variables, on which the size of the BDDs depends."""

import numpy as np

from sqpl._formula.aig import Aig
from sqpl._formula.pcnf import Pcnf

_CONTROL_DEGREE = 8
_MOST_ROUNDS = 200
_MOST_VISITS = 15_000_000


def ranks_of(order: list[int]) -> list[int]:
    """Return each variable's place in the order, from 1."""
    ranks = [0] * (len(order) + 1)
    for rank, variable in enumerate(order, 1):
        ranks[variable] = rank
    return ranks


def smoothed(formula: Pcnf, order: list[int]) -> list[int]:
    """Move each variable towards the centres of its clauses, again and again.

    This is FORCE (Aloul, Markov and Sakallah, 2003), except that long clauses and variables with
    many clauses pull less: they would tie together the bit slices of a data path.
    """
    # numpy would widen narrower indices again in every round.
    variables = np.abs(formula.literals).astype(np.intp)
    owners = formula.clause_of_literal().astype(np.intp)
    pulls = 1 / np.bincount(variables)[variables]
    weights = (1 / np.diff(formula.starts) ** 2)[owners]
    pulls /= np.bincount(owners, pulls)[owners]
    weights /= np.bincount(variables, weights)[variables]
    steps = np.arange(len(formula.levels), dtype=np.float64)
    places = np.zeros(len(formula.levels))
    places[order] = steps[1:]
    for number in range(1, min(_MOST_ROUNDS, _MOST_VISITS // len(variables)) + 1):
        centres = np.bincount(owners, places[variables] * pulls)
        places[:] = np.bincount(variables, centres[owners] * weights)
        if number % 5 == 0:  # Spread them out again before they all meet in the middle.
            places[np.argsort(places, kind="stable")] = steps
    # Control signals go on top: below the data, they would make a diagram remember all of it.
    degrees = np.bincount(variables)
    places[
        degrees
        > _CONTROL_DEGREE * np.median(degrees[formula.universal | (not formula.universal.any())])
    ] -= len(places)
    result: list[int] = (np.argsort(places[1:], kind="stable") + 1).tolist()
    return result


def inputs_in_order(aig: Aig, roots: list[int]) -> list[int]:
    """Walk depth first, which puts together the inputs that meet in a gate."""
    seen: dict[int, None] = {}
    stack = [root >> 1 for root in roots]
    while stack:
        node = stack.pop()
        if node not in seen:
            seen[node] = None
            stack += aig.left[node] >> 1, aig.right[node] >> 1
    return [node for node in seen if 0 < node <= aig.inputs]


def inputs_interleaved(aig: Aig, roots: list[int]) -> list[int]:
    """Walk depth first, and put each new input after the last one that was met, new or not.

    So the bits of a word go beside those of every word that it is compared with (Fujii, Ootomo and
    Hori, ICCAD 1993). The deeper operand goes first, and the result is upside down: a carry chain
    then adds each bit on top of its diagram, which costs nothing.
    """
    depths = [0] * aig.size
    for node in range(aig.inputs + 1, aig.size):
        depths[node] = 1 + max(depths[aig.left[node] >> 1], depths[aig.right[node] >> 1])
    following, last = {0: 0}, 0
    ends: dict[int, int] = {}  # The last input that was met in each gate.
    stack = sorted((root >> 1 for root in roots if root > 1), key=depths.__getitem__)
    while stack:
        node = stack.pop()
        if node < 0:
            ends[-node] = last
        elif node in ends:
            last = ends[node]
        elif node <= aig.inputs:
            following[node], following[last] = following[last], node
            last = ends[node] = node
        else:
            fanins = aig.left[node] >> 1, aig.right[node] >> 1
            stack += -node, *sorted(fanins, key=depths.__getitem__)
    order, node = [], 0
    while node := following[node]:
        order.append(node)
    return order[::-1]


def inputs_by_distance(aig: Aig, roots: list[int]) -> list[int]:
    """Sort by the longest path to a root, which tells a bit's place in a carry chain.

    Source: Malik, Wang, Brayton and Sangiovanni-Vincentelli (ICCAD 1988).
    """
    distances = [0] * aig.size
    for root in roots:
        distances[root >> 1] = 1
    for node in range(aig.size - 1, aig.inputs, -1):
        for fanin in (aig.left[node] >> 1, aig.right[node] >> 1) if distances[node] else ():
            distances[fanin] = max(distances[fanin], distances[node] + 1)
    return sorted(inputs_interleaved(aig, roots), key=distances.__getitem__)
