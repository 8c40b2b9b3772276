"""Make a document of clauses and of a prefix in which some existentials have dependency sets."""

from collections.abc import Sequence
from dataclasses import replace

from sqpl._formula.arrays import Vector
from sqpl._formula.document import Block, Document, assemble
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.errors import InputError


def declared(
    blocks: Sequence[Block], literals: Vector, starts: Vector, source: str | None = None
) -> Document:
    """Like `assemble`. Sets that a linear prefix can express give an ordinary formula."""
    if all(block.depends_on is None for block in blocks):
        return assemble(blocks, literals, starts, source)
    ordered = sorted(blocks, key=lambda block: not block.universal)
    document = assemble(ordered, literals, starts, source)
    numbers, universal = document.numbers(), document.formula.universal
    sets: dict[int, frozenset[int]] = {}
    shared: dict[frozenset[int], frozenset[int]] = {}
    above: set[int] = set()
    for block in blocks:
        names = block.variables.tolist()
        if block.universal:
            above.update(map(numbers.__getitem__, names))
            continue
        if block.depends_on is None:
            seen = frozenset(above)
        else:
            for name in block.depends_on.tolist():
                if not universal[numbers.get(name, 0)]:
                    cause = f"variable {names[0]} depends on {name}, which is not universal"
                    raise InputError(cause, source, block.line)
            seen = frozenset(map(numbers.__getitem__, block.depends_on.tolist()))
        seen = shared.setdefault(seen, seen)
        for name in names:
            if sets.setdefault(numbers[name], seen) != seen:
                cause = f"variable {name} is quantified twice, with different dependencies"
                raise InputError(cause, source, block.line)
    nothing: frozenset[int] = frozenset()
    every_set = tuple(sets.get(variable, nothing) for variable in range(len(universal)))
    return with_sets(document, Dqbf.of(document.pcnf, every_set))


def with_sets(document: Document, formula: Dqbf) -> Document:
    levels = formula.linear_levels()
    if levels is None:
        return replace(document, formula=formula.relaxed, sets=formula.sets)
    return replace(document, formula=replace(formula.relaxed, levels=levels), sets=None)
