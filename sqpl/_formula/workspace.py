"""A growing circuit whose nodes know their quantifier level, for engines that substitute a lot.

Unlike a plain `Aig` it can gain inputs at any time, and its operations take time in proportion to
the cone that they touch, not to the whole graph. An input is a node whose `left` is 0.
"""

from collections.abc import Iterable

from sqpl._containers.arrays import Vector, filled, grown, to_ints
from sqpl._containers.stack import Stack
from sqpl._formula.aig import Aig


class Workspace(Aig):
    """`level[node]` is the deepest level among its inputs; `uses[node]` counts its parents.

    A pass begins with `begin`. It remembers an image for each node that `bind` or a walk has met.
    """

    def __init__(self, levels: Vector) -> None:
        Aig.__init__(self, len(levels) - 1)
        self.level = grown(to_ints(levels), len(self.left))
        self.level[0] = -1
        self.uses = filled(len(self.left))
        self.image = filled(len(self.left))
        self.stamp = filled(len(self.left))
        self.passes = 0
        self.stack = Stack()

    def new_input(self, level: int) -> int:
        node = self.size
        if node == len(self.left):
            self.left = grown(self.left, 2 * node)
            self.right = grown(self.right, 2 * node)
        self.size += 1
        self._register(node, level)
        return 2 * node

    def conjoin(self, first: int, second: int) -> int:
        node = self.size
        result = Aig.conjoin(self, first, second)
        if self.size > node:
            self._register(node, max(self.level[first >> 1], self.level[second >> 1]))
            self.uses[first >> 1] += 1
            self.uses[second >> 1] += 1
        return result

    def all_of(self, literals: Iterable[int]) -> int:
        """Conjoin outer literals first, so that each level's share is a node of its own."""
        keys = []
        for literal in literals:
            keys.append((self.level[literal >> 1], literal))
        keys.sort()
        result = 1
        for key in keys:
            result = self.conjoin(result, key[1])
        return result

    def begin(self) -> None:
        self.passes += 1
        self.bind(0, 0)

    def bind(self, node: int, literal: int) -> None:
        self._set(node, literal)

    def _set(self, node: int, literal: int) -> None:
        self.image[node] = literal
        self.stamp[node] = self.passes

    def bind_all(self, nodes: list[int], literals: list[int]) -> None:
        for index in range(len(nodes)):
            self._set(nodes[index], literals[index])

    def nodes_below(self, root: int, from_level: int) -> list[int]:
        """Return the nodes of `from_level` or deeper that a literal reads, inputs before gates."""
        return self._below(root, from_level, True)

    def inputs_below(self, root: int) -> list[int]:
        return self._below(root, 0, False)

    def _below(self, root: int, from_level: int, gates: bool) -> list[int]:
        self.begin()
        nodes = []
        stack = self.stack
        stack.size = 0
        stack.push(root >> 1)
        while stack.size:
            node = stack.pop()
            if self.stamp[node] != self.passes and self.level[node] >= from_level:
                self.stamp[node] = self.passes
                if self.left[node]:
                    stack.push(self.left[node] >> 1)
                    stack.push(self.right[node] >> 1)
                if gates or not self.left[node]:
                    nodes.append(node)
        nodes.sort()
        return nodes

    def conjuncts(self, root: int, from_level: int) -> list[int]:
        """Take apart the conjunctions of `from_level` or deeper at the top of a literal."""
        parts = []
        seen = set()
        stack = [root]
        while stack:
            literal = stack.pop()
            node = literal >> 1
            if self.uses[node] > 1:
                if literal in seen:
                    continue
                seen.add(literal)
            if literal & 1 == 0 and self.left[node] and self.level[node] >= from_level:
                stack.append(self.left[node])
                stack.append(self.right[node])
            elif literal != 1:
                parts.append(literal)
        return parts

    def rewrite(self, root: int, target: "Workspace", from_level: int) -> int:
        """Return a literal's image in `target`, under the bindings of this pass.

        Unbound inputs and nodes before `from_level` stay, which needs `target` to be this graph.
        """
        stack = self.stack
        stack.size = 0
        stack.push(root >> 1)
        while stack.size:
            node = stack.pop()
            if self.stamp[node] == self.passes:
                continue
            first = self.left[node]
            second = self.right[node]
            if first == 0 or self.level[node] < from_level:
                self._set(node, 2 * node)
            elif self.stamp[second >> 1] != self.passes:
                stack.push(node)
                stack.push(second >> 1)
            elif self.image[second >> 1] == second & 1:
                self._set(node, 0)
            elif self.stamp[first >> 1] != self.passes:
                stack.push(node)
                stack.push(first >> 1)
            else:
                first = self.image[first >> 1] ^ (first & 1)
                self._set(node, target.conjoin(first, self.image[second >> 1] ^ (second & 1)))
        return self.image[root >> 1] ^ (root & 1)

    def relaxed(self, root: int, level: int) -> int:
        """Return a condition on the levels up to `level` that the literal implies.

        In its negation normal form, each literal of a deeper input is replaced by true.
        """
        nodes = self.nodes_below(root, level + 1)
        # For each literal, that condition.
        bounds = filled(2 * self.size)
        for node in nodes:
            if self.left[node] == 0:
                bounds[2 * node] = 1
                bounds[2 * node + 1] = 1
                continue
            first = self.left[node]
            second = self.right[node]
            if self.level[first >> 1] <= level:
                bounds[first] = first
                bounds[first ^ 1] = first ^ 1
            if self.level[second >> 1] <= level:
                bounds[second] = second
                bounds[second ^ 1] = second ^ 1
            bounds[2 * node] = self.conjoin(bounds[first], bounds[second])
            bounds[2 * node + 1] = self.disjoin(bounds[first ^ 1], bounds[second ^ 1])
        return bounds[root] if nodes else root

    def _register(self, node: int, level: int) -> int:
        if node >= len(self.level):
            self.level = grown(self.level, 2 * node)
            self.uses = grown(self.uses, 2 * node)
            self.image = grown(self.image, 2 * node)
            self.stamp = grown(self.stamp, 2 * node)
        self.level[node] = level
        return 0
