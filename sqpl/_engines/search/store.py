# cython: infer_types=True
"""Both players' constraints, end to end in one array, and their deletion.

A constraint is named by its offset. A header comes first and the literals follow, with the two
watched ones in front. A merged literal is stored as both of its polarities.
"""

import numpy as np

from sqpl._containers.arrays import filled
from sqpl._containers.stack import Stack
from sqpl._engines.search.codes import (
    DECIDED,
    DELETED,
    GLUE,
    HEADER,
    KIND,
    LEARNED,
    PLAYER,
    PROOF,
    REASON,
    RESUME,
    SIZE,
    USED,
)
from sqpl._engines.search.trail import Trail


class Constraints:
    """`learned[p]` counts the constraints of player p that may be deleted."""

    def __init__(self) -> None:
        self.cells = Stack()
        self.learned = filled(2)
        self.clock = 0
        self.reasons = 0

    def open(self, player: int, kind: int, proof: int) -> int:
        """Begin a constraint, to which `append` adds the literals."""
        constraint = self.cells.size
        self.cells.reserve(HEADER)
        self.cells.size += HEADER
        self.cells.items[constraint + SIZE] = 0
        self.cells.items[constraint + PLAYER] = player
        self.cells.items[constraint + KIND] = kind
        self.cells.items[constraint + GLUE] = 0
        self.cells.items[constraint + USED] = self.clock
        self.cells.items[constraint + PROOF] = proof
        self.cells.items[constraint + RESUME] = 2
        if kind == LEARNED:
            self.learned[player] += 1
        elif kind == REASON:
            self.reasons += 1
        return constraint

    def append(self, constraint: int, literal: int) -> int:
        self.cells.items[constraint + SIZE] += 1
        return self.cells.push(literal)

    def after(self, constraint: int) -> int:
        return constraint + HEADER + self.cells.items[constraint + SIZE]

    def forget_half(self, player: int, kept_glue: int) -> int:
        """Mark the half of a player's learned constraints that has gone unused for longest."""
        cells = self.cells
        candidates = Stack()
        constraint = 0
        while constraint < cells.size:
            if (
                cells.items[constraint + KIND] == LEARNED
                and cells.items[constraint + PLAYER] == player
                and cells.items[constraint + GLUE] > kept_glue
            ):
                candidates.push(constraint)
            constraint = self.after(constraint)
        offsets, table = candidates.vector(), cells.vector()
        oldest_first = offsets[np.argsort(table[offsets + USED], kind="stable")]
        table[oldest_first[: candidates.size // 2] + KIND] = DELETED
        self.learned[player] = candidates.size - candidates.size // 2
        return 0

    def compact(self, trail: Trail) -> int:
        """Drop what is marked or no longer a reason. All watches must be renewed afterwards."""
        cells = self.cells
        write = 0
        read = 0
        while read < cells.size:
            end = self.after(read)
            kept = cells.items[read + KIND] <= LEARNED
            for index in range(read + HEADER, end):
                variable = cells.items[index] >> 1
                if trail.reason[variable] != read:
                    continue
                if trail.value[2 * variable] == 0:
                    trail.reason[variable] = DECIDED
                    continue
                trail.reason[variable] = write
                kept = True
                if cells.items[read + KIND] == DELETED:
                    cells.items[read + KIND] = LEARNED
            if kept:
                for index in range(read, end):
                    cells.items[write] = cells.items[index]
                    write += 1
            read = end
        cells.size = write
        self.reasons = 0
        return 0

    def proofs(self) -> Stack:
        """Return every constraint's number in the proof."""
        numbers = Stack()
        constraint = 0
        while constraint < self.cells.size:
            numbers.push(self.cells.items[constraint + PROOF])
            constraint = self.after(constraint)
        return numbers
