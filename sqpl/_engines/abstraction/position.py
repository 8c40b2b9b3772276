"""The moves made so far, and the value of each gate under them."""

from sqpl._containers.arrays import filled, grown
from sqpl._containers.stack import Stack
from sqpl._formula.workspace import Workspace


class Position:
    """Gates are evaluated on demand. A value holds until its level moves again."""

    def __init__(self, space: Workspace, levels: int) -> None:
        self.space = space
        self.values = filled(space.size)
        self.turn_of = filled(space.size, -1)
        self.turns = filled(levels)
        self.stack = Stack()

    def move(self, level: int, block: list[int], values: list[int]) -> None:
        """Deeper levels must all move again before their gates are read."""
        self.turns[level] += 1
        for index in range(len(block)):
            node = block[index]
            self.values[node] = values[index]

    def unfavourable(self, given: list[int]) -> list[int]:
        """Return a block's assumptions: the negation of each false outer literal it reads."""
        if len(self.values) < self.space.size:
            self.values = grown(self.values, 2 * self.space.size)
            self.turn_of = grown(self.turn_of, 2 * self.space.size, -1)
        facts = []
        for literal in given:
            if not self._is_known(literal >> 1):
                self._evaluate(literal >> 1)
            if self.values[literal >> 1] == literal & 1:
                facts.append(literal ^ 1)
        return facts

    def before_move(self, facts: list[int], level: int, block: list[int]) -> list[int]:
        """Return what must hold before this level for its move to make the facts true."""
        space = self.space
        space.begin()
        for node in block:
            space.bind(node, self.values[node])
        needs: dict[int, None] = {}
        for fact in facts:
            for literal in space.conjuncts(fact, level):
                literal = space.rewrite(literal, space, level)
                if literal != 1:
                    needs[literal] = None
        return list(needs)

    def _is_known(self, node: int) -> bool:
        return (
            self.space.left[node] == 0 or self.turn_of[node] == self.turns[self.space.level[node]]
        )

    def _evaluate(self, root: int) -> int:
        stack = self.stack
        stack.push(root)
        while stack.size:
            node = stack.pop()
            first = self.space.left[node]
            second = self.space.right[node]
            if not self._is_known(second >> 1):
                stack.push(node)
                stack.push(second >> 1)
                continue
            value = self.values[second >> 1] ^ (second & 1)
            if value and not self._is_known(first >> 1):
                stack.push(node)
                stack.push(first >> 1)
                continue
            self.values[node] = value & (self.values[first >> 1] ^ (first & 1))
            self.turn_of[node] = self.turns[self.space.level[node]]
        return 0
