"""Dependency sets, kept in space that is linear in the file that declares them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import accumulate
from typing import Any

# The universals that a variable may depend on: a `frozenset`, or an `Above`.
Seen = Set[int]
# One for each variable. A universal's is empty.
Sets = tuple[Seen, ...]


class Above(Set[int]):
    """The first `count` universals of `order`, which is what a variable on an `e` line sees.

    All those of one formula share `order`, and `ranks`, which gives each universal's place in it.
    Hashing the members would take too long, so each equals only itself. `<=` compares members.
    """

    def __init__(self, order: Sequence[int], ranks: Mapping[int, int], count: int) -> None:
        self.order, self.ranks, self.count = order, ranks, count

    @classmethod
    def _from_iterable(cls, members: Iterable[Any]) -> frozenset[Any]:
        return frozenset(members)

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[int]:
        return iter(self.order[: self.count])

    def __contains__(self, variable: Any) -> bool:
        return self.ranks.get(variable, self.count) < self.count

    def __le__(self, other: Set[Any]) -> bool:
        return self.count <= other.count if isinstance(other, Above) else super().__le__(other)

    def __and__(self, other: Set[Any]) -> Seen:
        return min(self, other, key=len) if isinstance(other, Above) else super().__and__(other)

    def __sub__(self, other: Set[Any]) -> Seen:
        if isinstance(other, Above):
            return frozenset(self.order[other.count : self.count])
        return super().__sub__(other)

    def __eq__(self, other: object) -> bool:
        return self is other

    __hash__ = object.__hash__


class SharedSets(dict[Seen, Seen]):
    """Gives one object for all equal sets. Looking such a set up then compares no members."""

    def __missing__(self, seen: Seen) -> Seen:
        return self.setdefault(seen, seen)


def declared_order(sets: Iterable[Seen]) -> Sequence[int]:
    """Return the order that the `Above` sets share. It is empty if there are none."""
    return next((seen.order for seen in sets if isinstance(seen, Above)), ())


def renumbered_sets(sets: Sets, kept: list[int]) -> Sets:
    """Variable `kept[v]` becomes v, and the others go."""
    numbers = {variable: number for number, variable in enumerate(kept)}
    old, former = [sets[variable] for variable in kept], declared_order(sets)
    order = [numbers[universal] for universal in former if universal in numbers]
    ranks = {universal: rank for rank, universal in enumerate(order)}
    counts = [0, *accumulate(universal in numbers for universal in former)]
    above = {count: Above(order, ranks, count) or frozenset[int]() for count in counts}
    shared = SharedSets()
    new = {
        seen: above[counts[len(seen)]]
        if isinstance(seen, Above)
        else shared[frozenset(numbers[u] for u in seen if u in numbers)]
        for seen in set(old)
    }
    return tuple(map(new.__getitem__, old))
