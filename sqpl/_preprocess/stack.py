# cython: infer_types=True
"""A growing list of C integers."""

from sqpl._formula.arrays import Vector, filled, grown, to_vector


class Stack:
    """The first `size` entries of `items` are in use."""

    def __init__(self) -> None:
        self.items = filled(16)
        self.size = 0

    def push(self, item: int) -> None:
        if self.size == len(self.items):
            self.items = grown(self.items, 2 * self.size)
        self.items[self.size] = item
        self.size += 1

    def pop(self) -> int:
        self.size -= 1
        return self.items[self.size]

    def vector(self) -> Vector:
        """Return a copy of the entries."""
        return to_vector(self.items)[: self.size].copy()
