"""A ground planning task."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Junction:
    """A conjunction of `parts` if `every`, and otherwise their disjunction."""

    every: bool
    parts: tuple["Condition", ...]


# Facts are numbered from 1, and a literal is a signed fact.
Condition: TypeAlias = int | Junction

ALWAYS = Junction(True, ())
NEVER = Junction(False, ())


def junction(every: bool, parts: Iterable[Condition]) -> Condition:
    kept = []
    for part in parts:
        if part == Junction(not every, ()):
            return part
        if part != Junction(every, ()):
            kept.append(part)
    return kept[0] if len(kept) == 1 else Junction(every, tuple(kept))


def facts_of(condition: Condition) -> Iterator[int]:
    if isinstance(condition, int):
        yield abs(condition)
    else:
        for part in condition.parts:
            yield from facts_of(part)


@dataclass(frozen=True)
class Action:
    """Each effect makes a literal true where its condition held. Adding wins over deleting."""

    name: str
    precondition: Condition
    effects: tuple[tuple[Condition, int], ...]


@dataclass(frozen=True)
class Task:
    """At the start the facts `true` hold, the `unknown` ones may, and no others do.

    Then exactly one condition of each group in `one_of` holds, and so do all `constraints`.
    """

    actions: tuple[Action, ...]
    goal: Condition
    true: frozenset[int]
    unknown: frozenset[int]
    one_of: tuple[tuple[Condition, ...], ...] = ()
    constraints: tuple[Condition, ...] = ()
