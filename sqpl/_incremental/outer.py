"""The winning moves of a formula's outermost block, and the reasons why it has none."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from sqpl._incremental.frames import Frames
from sqpl._incremental.series import Series
from sqpl._portfolio.request import Request
from sqpl._runtime.limits import Limits
from sqpl._steps.outcome import Qbf

Member = TypeVar("Member")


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


def moves_of(
    formula: Qbf, variables: set[int] | None, request: Request, limits: Limits
) -> Iterator[list[int]]:
    """With `variables`, yield each move's part on those, and equal parts once."""
    series = Series(Frames.of(formula), request)

    def part(assumptions: list[int]) -> list[int] | None:
        move = series.decide(assumptions, limits).move
        if move is None or variables is None:
            return move
        return [literal for literal in move if abs(literal) in variables]

    return all_moves(part, [])


def minimal(
    core: Sequence[Member], core_in: Callable[[list[Member]], list[Member] | None]
) -> list[Member]:
    """Return a part of the core from which nothing can be left out.

    `core_in` gives a core among some members, in their order, or None if they have none. Members
    are left out in runs that grow with each success, so few reasons among many take few calls.
    """
    members, needed, run = list(core), 0, 1
    while needed < len(members):
        # Every smaller core has the members that were found to be needed, so those stay in front.
        if (smaller := core_in(members[:needed] + members[needed + run :])) is not None:
            members, run = smaller, 2 * run
        elif run > 1:
            run //= 2
        else:
            needed += 1
    return members
