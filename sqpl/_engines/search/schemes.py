# cython: infer_types=True
"""The standard dependency scheme and the quantifier tree.

Rule: x precedes a later variable y of the other player only if a chain of clauses joins them. In
the standard scheme, neighbours in the chain share an existential of a later block than x's. In
the quantifier tree they share any variable of x's block or a later one, so that the tree's nodes
are the connected parts of each block.

Soundness: Q-resolution on clauses and on terms may reduce by the standard scheme, or by any
relation between it and the prefix order. We add two kinds of pairs. Classes are merged when
there are too many. And an outermost existential precedes every universal, so that the last term
still has the winning first move. An outermost universal needs no such care: it precedes every
existential that can share a derived clause with it.

Sources: Lonsing and Biere, "Integrating Dependency Schemes in Search-Based QBF Solvers" (2010);
Slivovsky and Szeider, "Soundness of Q-Resolution with Dependency Schemes" (2016).
"""

import numpy as np

from sqpl._containers.arrays import filled, to_ints
from sqpl._engines.search.matrix import Matrix
from sqpl._engines.search.relation import Relation


class _Components:
    """Union-find over clauses. Each union is a new node, so `parent` keeps the whole history."""

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.size = matrix.clauses
        self.parent = to_ints(np.arange(matrix.clauses + matrix.variables))
        self.shortcut = to_ints(np.arange(matrix.clauses + matrix.variables))

    def root(self, node: int) -> int:
        while self.shortcut[node] != node:
            self.shortcut[node] = self.shortcut[self.shortcut[node]]
            node = self.shortcut[node]
        return node

    def join(self, variable: int) -> int:
        first = self.matrix.first_occurrence[2 * variable]
        for index in range(first, self.matrix.first_occurrence[2 * variable + 2]):
            node = self.root(self.matrix.occurrences[index])
            self.parent[node] = self.size
            self.shortcut[node] = self.size
        self.size += 1
        return 0

    def touched(self, variable: int) -> tuple[int, ...]:
        roots = set()
        first = self.matrix.first_occurrence[2 * variable]
        for index in range(first, self.matrix.first_occurrence[2 * variable + 2]):
            roots.add(self.root(self.matrix.occurrences[index]))
        return tuple(sorted(roots))


def scheme_relation(matrix: Matrix, standard: bool, most_classes: int) -> Relation:
    """Return the standard scheme, or else the quantifier tree."""
    relation = Relation(matrix)
    if not 0 < matrix.innermost <= most_classes:
        return relation
    members: list[list[int]] = [[] for _ in range(matrix.innermost + 2)]
    for variable in range(1, matrix.variables + 1):
        members[min(matrix.block[variable], matrix.innermost + 1)].append(variable)
    components = _Components(matrix)
    masks = [0] * len(components.parent)  # The classes that precede all that is below a node.
    source = filled(matrix.variables + 1)
    columns = [0] * len(members)  # The classes of each block.
    quota = most_classes // matrix.innermost
    used = 1
    for block in range(matrix.innermost, 0, -1):
        if not standard:
            for variable in members[block]:
                components.join(variable)
        classes: dict[tuple[int, ...], int] = {}
        for variable in members[block] if block < matrix.innermost else ():
            nodes = components.touched(variable)
            if nodes not in classes:
                classes[nodes] = used + len(classes) % quota
                bit = _bit(classes[nodes])
                columns[block] |= bit
                for node in nodes:
                    masks[node] |= bit
            source[variable] = classes[nodes]
        used += min(len(classes), quota)
        if standard and block % 2 == 0:
            for variable in members[block]:
                components.join(variable)
    for node in range(components.size - 1, -1, -1):
        inherited = masks[components.parent[node]]
        masks[node] = masks[node] | inherited if masks[node] else inherited

    for variable in members[0]:
        source[variable] = used
    outermost = _bit(used) if members[0] else 0
    earlier = [outermost, 0]  # Each player's classes so far.
    rows = filled(matrix.variables + 1)
    numbers = {0: 0}
    for block in range(1, matrix.innermost + 1):
        for variable in members[block]:
            mask = outermost
            first = matrix.first_occurrence[2 * variable]
            for index in range(first, matrix.first_occurrence[2 * variable + 2]):
                mask |= masks[matrix.occurrences[index]]
            rows[variable] = numbers.setdefault(mask & earlier[1 - block % 2], len(numbers))
        earlier[block % 2] |= columns[block]
    relation.restrict(np.asarray(source), np.asarray(rows), list(numbers))
    return relation


def _bit(position: int) -> int:
    """Shift in Python's integers, which do not overflow."""
    return 1 << position
