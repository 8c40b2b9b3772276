"""A formula together with the user's numbers for its variables."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sqpl._formula.arrays import Vector
from sqpl._formula.errors import InputError
from sqpl._formula.pcnf import Pcnf, closed_up

LARGEST_VARIABLE = 2**31 - 1
_SLICE = 1 << 20


@dataclass(frozen=True)
class Block:
    universal: bool
    variables: Vector
    line: int | None = None


@dataclass(frozen=True, eq=False)
class Document:
    """`names[v]` is the user's number for variable v of `pcnf`; the names ascend from 0."""

    pcnf: Pcnf
    names: Vector
    declared_variables: int
    warnings: tuple[str, ...] = ()


def assemble(
    blocks: Sequence[Block], literals: Vector, starts: Vector, source: str | None = None
) -> Document:
    """Number the variables densely, overwriting `literals`. Unbound ones become outermost."""
    bound = np.concatenate([np.zeros(0, dtype=np.int32), *(block.variables for block in blocks)])
    # Slices keep numpy's temporary arrays small beside a large formula.
    slices = [literals[start : start + _SLICE] for start in range(0, len(literals), _SLICE)]
    largest = max(int(np.abs(part).max(initial=0)) for part in [bound, *slices])
    names: Vector
    if largest <= 4 * (len(literals) + len(bound)):
        used = np.zeros(largest + 1, dtype=np.bool_)
        for part in [bound, *slices]:
            used[np.abs(part)] = True
        used[0] = True
        names = np.flatnonzero(used)
        if len(names) <= largest:
            numbers = np.cumsum(used, dtype=np.int32) - 1
            for part in [bound, *slices]:
                part[:] = numbers[np.abs(part)] * np.sign(part)
    else:
        names = np.unique(np.concatenate([[0], bound, *(np.unique(abs(s)) for s in slices)]))
        for part in [bound, *slices]:
            part[:] = np.searchsorted(names, np.abs(part)) * np.sign(part)
    levels = _levels(blocks, bound, names, source)
    return Document(Pcnf(levels, literals, starts), names, largest)


def _levels(blocks: Sequence[Block], bound: Vector, names: Vector, source: str | None) -> Vector:
    owners = np.repeat(np.arange(len(blocks)), [len(block.variables) for block in blocks])
    universal = np.array([block.universal for block in blocks], dtype=np.int32)[owners]
    bound_levels = np.cumsum(np.diff(universal, prepend=0) != 0)
    levels = np.zeros(len(names), dtype=np.int32)
    levels[bound[::-1]] = bound_levels[::-1]
    clashes = np.flatnonzero(levels[bound] != bound_levels)
    if len(clashes):
        variable = bound[clashes[0]]
        first, second = blocks[owners[np.argmax(bound == variable)]], blocks[owners[clashes[0]]]
        raise InputError(
            f"variable {names[variable]} is quantified twice "
            f"({_describe(first)}, then {_describe(second)})",
            source,
            second.line,
        )
    return closed_up(levels)


def _describe(block: Block) -> str:
    kind = "universal" if block.universal else "existential"
    return kind if block.line is None else f"{kind} on line {block.line}"
