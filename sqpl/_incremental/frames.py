"""A prefix that grows, and clauses in frames that come and go."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from sqpl._containers.arrays import starts_of
from sqpl._formula.document import Block, Document, assemble

Clause = tuple[int, ...]


@dataclass(eq=False)
class Frame:
    clauses: list[Clause] = field(default_factory=list)


@dataclass(frozen=True)
class Snapshot:
    frames: list[Frame]
    clause_count: int
    outer_block: tuple[bool, list[int]]

    def has_no_new_moves_since(self, before: "Snapshot") -> bool:
        """More clauses only take winning moves from the existential player, and add the other's."""
        is_universal, _ = self.outer_block
        return (
            self.outer_block == before.outer_block
            and self.frames[: len(before.frames)] == before.frames
            and not (is_universal and self.clause_count > before.clause_count)
        )


class Frames:
    """Even levels are existential, and level 0 also has the `free` variables. Any may be empty."""

    def __init__(self) -> None:
        self.frames = [Frame()]
        self.levels: dict[int, int] = {}
        self.free: set[int] = set()

    def mention(self, literals: Sequence[int]) -> None:
        for variable in map(abs, literals):
            if variable not in self.levels:
                self.levels[variable] = 0
                self.free.add(variable)

    def bind(self, variables: list[int], level: int) -> None:
        self.free.difference_update(variables)
        self.levels.update(dict.fromkeys(variables, level))

    def add(self, clauses: list[Clause]) -> None:
        for clause in clauses:
            self.mention(clause)
        self.frames[-1].clauses += clauses

    def push(self) -> None:
        self.frames.append(Frame())

    def pop(self) -> None:
        self.frames.pop()

    def clauses(self) -> Iterator[Clause]:
        return chain.from_iterable(frame.clauses for frame in self.frames)

    def blocks(self) -> list[tuple[bool, list[int]]]:
        """Return the alternating blocks, each with whether it is universal."""
        blocks: list[tuple[bool, list[int]]] = []
        for variable in sorted(self.levels, key=self.levels.__getitem__):
            universal = self.levels[variable] % 2 == 1
            if not blocks or blocks[-1][0] != universal:
                blocks.append((universal, []))
            blocks[-1][1].append(variable)
        return [(universal, sorted(block)) for universal, block in blocks] or [(False, [])]

    def snapshot(self) -> Snapshot:
        count = sum(len(frame.clauses) for frame in self.frames)
        return Snapshot(list(self.frames), count, self.blocks()[0])

    def document(self, fixed: Sequence[int] = ()) -> Document:
        """Return the formula that is left once the literals `fixed` are true."""
        true, unlisted = set(fixed), set(map(abs, fixed))
        rows = [
            [literal for literal in clause if -literal not in true]
            for clause in self.clauses()
            if true.isdisjoint(clause)
        ]
        blocks = [
            Block(universal, np.array([v for v in block if v not in unlisted], dtype=np.int32))
            for universal, block in self.blocks()
        ]
        literals = np.fromiter(chain.from_iterable(rows), dtype=np.int32)
        starts = starts_of(np.fromiter(map(len, rows), dtype=np.int32))
        # The free variables are listed in the first block, so that those in no clause stay.
        document = assemble(blocks, literals, starts)
        return replace(document, free=np.flatnonzero(np.isin(document.names, list(self.free))))
