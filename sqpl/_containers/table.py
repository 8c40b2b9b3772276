# cython: infer_types=True
"""A dictionary from natural numbers to integers, without an object for each."""

from sqpl._containers.arrays import filled


class Table:
    """`entries` has each key before its value. A missing key has the value 0."""

    def __init__(self) -> None:
        self.size = 0
        self.entries = filled(512, -1)

    def get(self, key: int) -> int:
        place = self._place(key)
        return self.entries[place + 1] if self.entries[place] == key else 0

    def put(self, key: int, value: int) -> int:
        place = self._place(key)
        self.entries[place + 1] = value
        if self.entries[place] != key:
            self.entries[place] = key
            self.size += 1
            if 4 * self.size > len(self.entries):
                self._grow()
        return 0

    def _grow(self) -> int:
        old = self.entries
        self.size = 0
        self.entries = filled((4 if len(old) < 1 << 18 else 2) * len(old), -1)
        for place in range(0, len(old), 2):
            if old[place] >= 0:
                self.put(old[place], old[place + 1])
        return 0

    def _place(self, key: int) -> int:
        """Keys that are close stay close, which spares the processor's cache."""
        mask = len(self.entries) - 1
        mixed = key >> 3
        place = (((mixed * 1640531527 >> 16) << 4) + 2 * (key & 7)) & mask
        while self.entries[place] != key and self.entries[place] >= 0:
            place = (place + 18) & mask
        return place
