# cython: infer_types=True
"""A cache for a function of two natural numbers. A new entry displaces the one in its place."""

from sqpl._containers.arrays import filled


class Memo:
    """It grows with use, up to a million entries."""

    def __init__(self) -> None:
        self.places = 256
        self.writes = 0
        self.entries = filled(3 * self.places, -1)

    def get(self, first: int, second: int) -> int:
        """Return -1 if the result is not known."""
        place = self._place(first, second)
        if self.entries[place] == first and self.entries[place + 1] == second:
            return self.entries[place + 2]
        return -1

    def put(self, first: int, second: int, result: int) -> int:
        if self.places < 1 << 20:
            self.writes += 1
            if self.writes > self.places:
                self.places *= 4
                self.clear()
        place = self._place(first, second)
        self.entries[place] = first
        self.entries[place + 1] = second
        self.entries[place + 2] = result
        return result

    def clear(self) -> None:
        self.writes = 0
        self.entries = filled(3 * self.places, -1)

    def _place(self, first: int, second: int) -> int:
        mixed = first
        mixed = ((mixed * 1103515245 + second) & 0x7FFFFFFF) * 1640531527
        return 3 * ((mixed >> 24) & (self.places - 1))
