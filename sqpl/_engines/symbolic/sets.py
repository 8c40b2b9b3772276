# cython: infer_types=True
"""Sets of universals as small numbers, so that equal sets compare at once."""

from sqpl._containers.memo import Memo
from sqpl._containers.stack import Stack


class Sets:
    """Number 0 is the empty set. Set s has the bits of `masks[s]`."""

    def __init__(self) -> None:
        self.masks: list[int] = []
        self.widths = Stack()
        self.numbers: dict[int, int] = {}
        self.unions = Memo()
        self.number(0)

    def number(self, mask: int) -> int:
        if mask not in self.numbers:
            self.numbers[mask] = len(self.masks)
            self.masks.append(mask)
            self.widths.push(mask.bit_count())
        return self.numbers[mask]

    def width(self, number: int) -> int:
        return self.widths.items[number]

    def joined(self, first: int, second: int) -> int:
        if first == second or second == 0:
            return first
        if first == 0:
            return second
        known = self.unions.get(first, second)
        if known >= 0:
            return known
        return self.unions.put(first, second, self.number(self.masks[first] | self.masks[second]))

    def within(self, part: int, whole: int) -> bool:
        return self.width(part) <= self.width(whole) and self.joined(part, whole) == whole
