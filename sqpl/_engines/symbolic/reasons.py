# cython: infer_types=True
"""What a derived clause rests on: decisions of the split search, and universal reductions."""

from sqpl._containers.arrays import filled
from sqpl._containers.stack import Stack


class Reasons:
    """A graph whose leaves are such events. Reason 0 is none, and any other stands for its leaves.

    While there is no event, every reason is 0 and costs nothing.
    """

    def __init__(self) -> None:
        self.parts = Stack()
        self.event()

    def event(self) -> int:
        """Return a new leaf. Later leaves have higher numbers."""
        return self._node(0, 0)

    def joined(self, first: int, second: int) -> int:
        if first == second or second == 0:
            return first
        return self._node(first, second) if first else second

    def events(self, reason: int) -> list[int]:
        """Return its leaves, in order."""
        seen = filled(reason + 1)
        leaves = []
        stack = [reason]
        while stack:
            reason = stack.pop()
            if reason and not seen[reason]:
                seen[reason] = 1
                if self.parts.items[2 * reason] == 0:
                    leaves.append(reason)
                stack += self.parts.items[2 * reason], self.parts.items[2 * reason + 1]
        return sorted(leaves)

    def _node(self, first: int, second: int) -> int:
        self.parts.push(first)
        self.parts.push(second)
        return (self.parts.size >> 1) - 1
