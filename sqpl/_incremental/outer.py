"""The winning moves of a formula's outermost block: all of them, or ever cheaper ones."""

from collections.abc import Callable, Iterator

import numpy as np

from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._incremental.frames import Frame, Frames
from sqpl._incremental.series import Series
from sqpl._portfolio.request import Request
from sqpl._runtime.limits import Limits
from sqpl._steps.outcome import Qbf
from sqpl._structure.encoding import encoded

# A graph over the formula's variables, and its literal.
Condition = tuple[Aig, int]


def all_moves(
    move_with: Callable[[list[int]], list[int] | None], fixed: list[int]
) -> Iterator[list[int]]:
    """Yield once each move that has the `fixed` literals, given a way to find one such move."""
    # Each entry is a move and a position: the moves that first differ from it there are open.
    pending: list[tuple[list[int], int]] = [(fixed, len(fixed))]
    while pending:
        known, position = pending.pop()
        prefix = known[:position] + [-literal for literal in known[position : position + 1]]
        if (move := move_with(prefix)) is not None:
            yield list(move)
            decided = set(prefix)
            ordered = prefix + [literal for literal in move if literal not in decided]
            pending += [(ordered, place) for place in range(len(prefix), len(ordered))]


class OuterMoves:
    """A move is a signed literal for each variable of the block. Calls raise `LimitReached`."""

    def __init__(self, formula: Qbf, request: Request, limits: Limits) -> None:
        self._count = formula.variable_count
        self._limits = limits
        clauses = formula if isinstance(formula, Pcnf) else encoded(formula, innermost=True).formula
        self._stack = Frames()
        self._stack.levels = dict(enumerate(clauses.levels.tolist()[1:], 1))
        self._stack.frames[0].clauses = list(map(tuple, clauses.clauses()))
        self._fresh = clauses.variable_count + 1
        self._series = Series(self._stack, request)

    def all(self, variables: set[int] | None = None) -> Iterator[list[int]]:
        """With `variables`, yield each move's part on those, and equal parts once."""

        def part(assumptions: list[int]) -> list[int] | None:
            move = self._one(assumptions)
            if move is None or variables is None:
                return move
            return [literal for literal in move if abs(literal) in variables]

        return all_moves(part, [])

    def cheaper(
        self,
        first: list[int],
        cost_of: Callable[[list[int]], int],
        at_most: Callable[[int], Condition],
        least: int,
    ) -> Iterator[list[int]]:
        """Yield ever cheaper moves of an existential block than `first`, until none is left.

        The bound falls in growing steps, and is bisected once it has fallen too far. Refutations
        are mostly the hard calls, so they come late, when a good move is already known.
        """
        best, step = cost_of(first), 1
        while least < best:
            bound = max(best - step, (least + best - 1) // 2)
            if (move := self._one_with(at_most(bound))) is None:
                least = bound + 1
            else:
                best, step = cost_of(move), 4 * step
                yield move

    def _one(self, assumptions: list[int]) -> list[int] | None:
        move = self._series.decide(assumptions, self._limits).move
        return (
            None if move is None else [literal for literal in move if abs(literal) <= self._count]
        )

    def _one_with(self, condition: Condition) -> list[int] | None:
        """The condition reads only the outer block, where its gates stay for one call."""
        levels = np.zeros(self._count + 1, dtype=np.int32)
        clauses = encoded(Circuit(levels, *condition)).formula
        gates = range(self._fresh, self._fresh + clauses.variable_count - self._count)
        self._fresh = gates.stop
        numbers = np.append(np.arange(self._count + 1), gates).astype(np.int32)
        literals = numbers[np.abs(clauses.literals)] * np.sign(clauses.literals)
        rows = Pcnf(clauses.levels, literals, clauses.starts).clauses()
        self._stack.levels.update(dict.fromkeys(gates, 0))
        self._stack.frames.append(Frame(list(map(tuple, rows))))
        try:
            return self._one([])
        finally:
            self._stack.frames.pop()
            for gate in gates:
                del self._stack.levels[gate]
