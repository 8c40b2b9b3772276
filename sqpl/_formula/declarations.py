"""Turn a prefix in which some existentials have dependency sets into a document, and back."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from sqpl._containers.arrays import Vector
from sqpl._errors import InputError
from sqpl._formula.document import Block, Document, assemble
from sqpl._formula.dqbf import linear_levels, relaxed_levels
from sqpl._formula.prefix import Prefixed
from sqpl._formula.sets import Above, Seen, Sets, SharedSets, declared_order

_MOST_LISTED = 1_000_000  # Members of the sets of `e` lines. A `frozenset` is the quicker to use.


def declared(
    blocks: Sequence[Block], literals: Vector, starts: Vector, source: str | None = None
) -> Document:
    """Like `assemble`. Sets that a linear prefix can express give an ordinary formula."""
    if all(block.depends_on is None for block in blocks):
        return assemble(blocks, literals, starts, source)
    ordered = sorted(blocks, key=lambda block: not block.universal)
    return with_sets(assemble(ordered, literals, starts, source), blocks, source)


def with_sets(document: Document, blocks: Sequence[Block], source: str | None) -> Document:
    """Give the formula the prefix that `blocks` declare. It already knows who owns a variable."""
    numbers, universal = document.numbers(), document.formula.universal
    sets: dict[int, Seen] = {}
    shared, room = SharedSets(), _MOST_LISTED
    order: list[int] = []
    ranks: dict[int, int] = {}
    above: Seen = frozenset()
    for block in blocks:
        names = block.variables.tolist()
        if block.universal:
            for variable in map(numbers.__getitem__, names):
                if ranks.setdefault(variable, len(order)) == len(order):
                    order.append(variable)
            continue
        if block.depends_on is None:
            if len(above) < len(order):
                room -= len(order)
                above = shared[frozenset(order)] if room >= 0 else Above(order, ranks, len(order))
            seen = above
        else:
            for name in block.depends_on.tolist():
                if not universal[numbers.get(name, 0)]:
                    cause = f"variable {names[0]} depends on {name}, which is not universal"
                    raise InputError(cause, source, block.line)
            seen = frozenset(map(numbers.__getitem__, block.depends_on.tolist()))
        seen = shared[seen]
        for name in names:
            # Equal sets are mostly one object, and comparing their members would be quadratic.
            first = sets.setdefault(numbers[name], seen)
            if first is not seen and not first <= seen <= first:
                cause = f"variable {name} is quantified twice, with different dependencies"
                raise InputError(cause, source, block.line)
    nothing: frozenset[int] = frozenset()
    every_set = tuple(sets.get(variable, nothing) for variable in range(len(universal)))
    formula = document.formula
    levels = linear_levels(formula, every_set)
    if levels is not None:
        return replace(document, formula=replace(formula, levels=levels))
    relaxed = replace(formula, levels=relaxed_levels(formula, every_set))
    return replace(document, formula=relaxed, sets=every_set)


def lines_of(
    formula: Prefixed, sets: Sets, free: Collection[int] = ()
) -> Iterator[tuple[str, list[int]]]:
    """Yield the lines "a", "e" and "d" that declare these sets. They leave `free` out."""
    order = [*dict.fromkeys([*declared_order(sets), *formula.owned_by(existential=False)])]
    blocks: dict[int, list[int]] = {len(order): []}  # By the number of universals above them.
    others = []
    for variable in formula.owned_by(existential=True):
        if isinstance(sets[variable], Above) or len(sets[variable]) == len(order):
            blocks.setdefault(len(sets[variable]), []).append(variable)
        elif variable not in free:
            others.append(variable)
    for start, end in pairwise([0, *sorted(blocks)]):
        yield "a", order[start:end]
        if end == len(order):
            yield from (("d", [variable, *sorted(sets[variable])]) for variable in others)
        if blocks[end]:
            yield "e", blocks[end]
