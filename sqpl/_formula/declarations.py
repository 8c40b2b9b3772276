"""Make a document of a matrix and of a prefix in which some existentials have dependency sets."""

from collections.abc import Sequence
from dataclasses import replace

from sqpl._containers.arrays import Vector
from sqpl._errors import InputError
from sqpl._formula.document import Block, Document, assemble
from sqpl._formula.dqbf import SharedSets, linear_levels, relaxed_levels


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
    sets: dict[int, frozenset[int]] = {}
    shared = SharedSets()
    above: set[int] = set()
    all_above: frozenset[int] = frozenset()
    for block in blocks:
        names = block.variables.tolist()
        if block.universal:
            above.update(map(numbers.__getitem__, names))
            continue
        if block.depends_on is None:
            if len(all_above) < len(above):
                all_above = shared[frozenset(above)]
            seen = all_above
        else:
            for name in block.depends_on.tolist():
                if not universal[numbers.get(name, 0)]:
                    cause = f"variable {names[0]} depends on {name}, which is not universal"
                    raise InputError(cause, source, block.line)
            seen = frozenset(map(numbers.__getitem__, block.depends_on.tolist()))
        seen = shared[seen]
        for name in names:
            # Equal sets are one object, and comparing their members would be quadratic.
            if sets.setdefault(numbers[name], seen) is not seen:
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
