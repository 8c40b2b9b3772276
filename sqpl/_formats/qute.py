"""The trace of `qute --trace`, unfolded into steps with at most two antecedents.

After the prefix, each line is `number kind literals 0 antecedents 0`, where kind is 0 for a clause
and 1 for a term. The antecedents are resolved from left to right, with every possible reduction
before and after each resolution. There is no header and no result: the empty step is the last.

The trace's own prefix only guides the unfolding. The checker replays each step against the formula.
"""

import io
from itertools import chain
from typing import NamedTuple

import numpy as np

from sqpl._containers.arrays import starts_of
from sqpl._errors import InputError
from sqpl._formula.document import LARGEST_VARIABLE
from sqpl._steps.proof import MISSING_STEP, NO_STEP, Resolution

_SHAPE = "each step of Qute's trace must read: number, 0 or 1, literals, 0, antecedents, 0"


class _Line(NamedTuple):
    is_term: bool
    literals: list[int]
    antecedents: list[int]


def parse(text: bytes, source: str, start: int) -> Resolution:
    """The prefix begins at position `start`."""
    stream = io.BytesIO(text)
    stream.seek(start)
    levels: dict[int, int] = {}
    lines: dict[int, _Line] = {}
    level = 0
    for number, row in enumerate(stream, text.count(b"\n", 0, start) + 1):
        words = row.split()
        if not words or words[0] == b"c":
            continue
        try:
            if words[0] in (b"a", b"e"):
                level += (words[0] == b"a") != level % 2
                levels.update(dict.fromkeys(_numbers(words[1:]), level))
                continue
            label, line = _step(_numbers(words))
        except ValueError:
            raise InputError(_SHAPE, source, number) from None
        if lines.setdefault(label, line) is not line:
            raise InputError(f"two steps have the number {label}", source, number)
        if not line.literals:  # What follows is Qute's other output.
            return _Unfolding(levels, line.is_term).proof(lines)
    raise InputError("the trace is cut short: it has no empty clause or term", source)


def _numbers(words: list[bytes]) -> list[int]:
    numbers = list(map(int, words))
    if max(map(abs, numbers)) > LARGEST_VARIABLE:
        raise ValueError
    return numbers


def _step(numbers: list[int]) -> tuple[int, _Line]:
    label, kind, *rest, last = numbers
    if kind not in (0, 1) or last or rest.count(0) != 1:
        raise ValueError
    middle = rest.index(0)
    return label, _Line(kind == 1, rest[:middle], rest[middle + 1 :])


class _Unfolding:
    """A faulty line is unfolded all the same, and left for the checker to describe."""

    def __init__(self, levels: dict[int, int], value: bool) -> None:
        self._value = value
        self._levels = levels | {-variable: level for variable, level in levels.items()}
        # The literals that only resolution removes: existential in clauses, universal in terms.
        self._resolved = {lit for lit, level in self._levels.items() if level % 2 == value}
        self._steps: list[tuple[int, ...]] = []
        self._parents: list[tuple[int, int]] = []
        self._labels: list[int] = []

    def proof(self, lines: dict[int, _Line]) -> Resolution:
        """Unfold the last line, and those that it rests on."""
        needed = {next(reversed(lines))}
        for label in reversed(lines):
            if label in needed:
                needed.update(lines[label].antecedents)
        positions: dict[int, int] = {}
        for label, line in lines.items():
            if label in needed:
                parents = [positions.get(earlier, MISSING_STEP) for earlier in line.antecedents]
                positions[label] = self._added(label, line.literals, self._last(label, parents))
        return Resolution(
            self._value,
            np.fromiter(chain.from_iterable(self._steps), dtype=np.int32),
            starts_of(np.fromiter(map(len, self._steps), dtype=np.int32)),
            np.array(self._parents, dtype=np.int32),
            np.array(self._labels),
        )

    def _last(self, label: int, chained: list[int]) -> tuple[int, int]:
        """Add all steps of a chain but the last, and return the parents of that one."""
        if MISSING_STEP in chained:
            return MISSING_STEP, NO_STEP
        if len(chained) < 2:
            return (chained[0] if chained else NO_STEP), NO_STEP
        latest, *middle, last = chained
        literals = self._reduced(set(self._steps[latest]))
        if len(literals) < len(self._steps[latest]):
            latest = self._added(label, literals, (latest, NO_STEP))
        for parent in middle:
            other = self._steps[parent]
            pivots = [lit for lit in other if -lit in literals and lit in self._resolved]
            literals.update(other)
            literals = self._reduced(literals.difference(pivots, [-lit for lit in pivots]))
            latest = self._added(label, literals, (latest, parent))
        return latest, last

    def _reduced(self, literals: set[int]) -> set[int]:
        levels = self._levels
        deepest = max(map(levels.__getitem__, literals & self._resolved), default=-1)
        return literals.difference(
            [lit for lit in literals - self._resolved if levels.get(lit, -1) > deepest]
        )

    def _added(self, label: int, literals: set[int] | list[int], parents: tuple[int, int]) -> int:
        self._steps.append(tuple(literals))
        self._parents.append(parents)
        self._labels.append(label)
        return len(self._steps) - 1
