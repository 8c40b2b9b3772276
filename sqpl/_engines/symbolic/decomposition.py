"""An order of the variables under which a formula of small treewidth has small diagrams.

Take the bags of a tree decomposition depth first. Then few variables link any first part of the
order with the rest, and quantifying in a diagram is dynamic programming over the tree: a node
stands for one of the nested sets of dynQBF (Charwat and Woltran, 2019). The diagrams stay linear in
the formula for a fixed width and number of blocks (Capelli and Mengel, STACS 2019).
"""

from heapq import heapify, heappop, heappush

from sqpl._formula.pcnf import Pcnf

_LONGEST_CLIQUE = 8


def decomposition_order(formula: Pcnf, widest: int) -> tuple[list[int], int] | None:
    """Return the variables and the width, unless the least-degree heuristic exceeds `widest`."""
    neighbours = _graph(formula)
    heap = [(len(around), vertex) for vertex, around in enumerate(neighbours)]
    heapify(heap)
    eliminated: dict[int, int] = {}  # Each with its place.
    while heap:
        degree, vertex = heappop(heap)
        bag = neighbours[vertex]
        if vertex in eliminated or degree != len(bag):
            continue
        if degree > widest:
            return None
        eliminated[vertex] = len(eliminated)
        for other in bag:
            around = neighbours[other]
            around |= bag
            around -= {vertex, other}
            heappush(heap, (len(around), other))
    order = [v for v in _depth_first(neighbours, eliminated) if 0 < v <= formula.variable_count]
    return order, max(map(len, neighbours))


def _graph(formula: Pcnf) -> list[set[int]]:
    """A long clause is a vertex of its own: a diagram need only know whether it is satisfied."""
    neighbours: list[set[int]] = [set() for _ in formula.levels]
    for clause in formula.clauses():
        variables = set(map(abs, clause))
        others = variables
        if len(variables) > _LONGEST_CLIQUE:
            others = {len(neighbours)}
            neighbours.append(variables)
        for variable in variables:
            neighbours[variable] |= others
    for vertex, around in enumerate(neighbours):
        around.discard(vertex)
    return neighbours


def _depth_first(bags: list[set[int]], places: dict[int, int]) -> list[int]:
    """The largest subtree comes last, so that few bags are open at a time."""
    children: dict[int, list[int]] = {vertex: [] for vertex in (-1, *places)}
    sizes = dict.fromkeys(children, 1)
    for vertex in places:
        parent = min(bags[vertex], key=places.__getitem__, default=-1)
        children[parent].append(vertex)
        sizes[parent] += sizes[vertex]
    order, stack = [], [-1]
    while stack:
        order.append(stack.pop())
        stack += sorted(children[order[-1]], key=sizes.__getitem__, reverse=True)
    return order
