"""The AND/OR tree of cubes: what is known of each, and which are still needed.

First the value of the root is sought. Then, if functions are wanted, the cubes that this value
rests on are needed again until they have theirs.
"""

from dataclasses import dataclass, field

import numpy as np

from sqpl._containers.arrays import Vector
from sqpl._errors import SolverError
from sqpl._formula.prefix import Prefixed
from sqpl._steps.cubes import Facts, Solution, Split
from sqpl._steps.task import Task


@dataclass(eq=False)
class Node:
    """It `is_done` once it has its value and any functions that the task wants.

    `closed` is the share of its assignments that need no more work for its value.
    """

    path: str
    parent: "Node | None" = field(repr=False)
    split: Split | None = None
    children: tuple["Node", ...] = ()
    solution: Solution | None = None
    value: bool | None = None
    is_done: bool = False
    closed: float = 0.0

    def cube(self) -> Vector:
        """Return the signed literals that are true here."""
        pieces: list[Vector] = [np.zeros(0, dtype=np.int32)]
        node = self
        while node.parent is not None and (split := node.parent.split):
            literal = split.variable if node.path[-1] == "1" else -split.variable
            pieces += split.implied, np.array([literal])
            node = node.parent
        return np.concatenate(pieces, dtype=np.int32)


class Tree:
    def __init__(self, formula: Prefixed, task: Task) -> None:
        self.root = Node("", None)
        self.nodes = {"": self.root}
        self._levels = formula.levels
        self._task = task

    def add(self, path: str, fact: Split | Solution) -> None:
        node = self.nodes[path]
        if isinstance(fact, Split):
            node.split, node.children = fact, (Node(path + "0", node), Node(path + "1", node))
            self.nodes.update((child.path, child) for child in node.children)
            return
        self._set_value(node, fact.value)
        if node.solution is None or fact.certified > node.solution.certified:
            node.solution = fact
        node.is_done |= self._task.is_met_with(fact.value, fact.certified)
        while node.parent is not None:
            node = node.parent
            self._update(node)

    def is_needed(self, node: Node) -> bool:
        while self._is_open(node):
            if node.parent is None:
                return True
            node = node.parent
        return False

    def needed_leaves(self, top: Node) -> list[Node]:
        leaves, pending = [], [top] if self.is_needed(top) else []
        while pending:
            node = pending.pop()
            pending += filter(self._is_open, node.children)
            leaves += [] if node.children else [node]
        return leaves

    def evidence(self) -> Facts:
        """Return the facts that the root's value rests on, with functions if it is done."""
        facts: Facts = []
        pending, needs_done = [self.root], self.root.is_done
        while pending:
            node = pending.pop()
            own = node.solution
            if own and (not needs_done or self._task.is_met_with(own.value, own.certified)):
                facts.append((node.path, own))
                continue
            assert node.split is not None
            facts.append((node.path, node.split))
            alike = [c for c in node.children if c.value == node.value and c.is_done >= needs_done]
            pending += alike[:1] if self._owner(node) == node.value else alike
        return facts

    def _is_open(self, node: Node) -> bool:
        """Whether it is needed, provided that its parent is."""
        wanted, parent = self.root.value, node.parent
        if node.value is not None:
            return node.value == wanted and not node.is_done
        if parent is None or self._owner(parent) != wanted:
            return True
        return all(child.value != wanted for child in parent.children)

    def _owner(self, node: Node) -> bool:
        """Return the value that one child is enough for."""
        assert node.split is not None
        return not self._levels[node.split.variable] % 2

    def _update(self, node: Node) -> None:
        owner = self._owner(node)
        won = [child for child in node.children if child.value == owner]
        if won:
            self._set_value(node, owner)
            node.is_done |= any(child.is_done for child in won)
        elif all(child.value is not None for child in node.children):
            self._set_value(node, not owner)
            node.is_done |= all(child.is_done for child in node.children)
        elif node.value is None:
            node.closed = sum(child.closed for child in node.children) / 2

    def _set_value(self, node: Node, value: bool) -> None:
        if node.value not in (None, value):
            raise SolverError(f"the cube {node.path!r} is found both true and false")
        node.value, node.closed = value, 1.0
