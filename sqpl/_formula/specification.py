"""Read ∀X ∃Y F as a specification whose inputs are X, as tools for functional synthesis do.

Patterns of names pick its outputs, or the quantifiers of a circuit that has none.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from sqpl._errors import InputError
from sqpl._formula.circuit import Circuit
from sqpl._formula.document import Document
from sqpl._formula.operators import Operator
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prefix import closed_up

_MOST_LISTED = 100


def leading_universals(document: Document) -> list[int]:
    """Return the first quantifier block if it is universal. Nested quantifiers have no first."""
    formula = document.formula
    nested = isinstance(formula, Circuit) and bool(formula.tree)
    return [] if nested or len(formula.block(0)) > len(document.free) else formula.block(1)


def with_inputs(document: Document, inputs: list[int]) -> Document:
    """Return the formula in which `inputs`, its first block, are free as well."""
    free = np.union1d(document.free, inputs).astype(np.int32)
    levels = document.formula.levels.copy()
    levels[free] = 0
    return replace(document, formula=replace(document.formula, levels=closed_up(levels)), free=free)


def specification_of(document: Document, outputs: list[int]) -> Document:
    """Return the formula with its inputs at level 1 and its outputs at level 2.

    The outputs are the bound existentials and `outputs`. Unlike in a prefix, a level may be empty.
    """
    document.require_linear("synthesis")
    formula, names = document.formula, document.names
    levels = np.full(len(formula.levels), 2, dtype=np.int32)
    levels[0] = 0
    levels[document.free] = levels[leading_universals(document) or _root_block(formula)] = 1
    if len(late := np.flatnonzero(formula.universal & (levels == 2))):
        raise InputError(
            f"a specification has its inputs first, but the universal variable {names[late[0]]} is "
            "inside another quantifier or a connective; `eliminate` takes any prefix"
        )
    if universal := [variable for variable in outputs if formula.universal[variable]]:
        raise InputError(f"variable {names[universal[0]]} is universal, so it cannot be an output")
    if assumed := sorted(set(outputs).intersection(document.assumed)):
        raise InputError(
            f"a constraint reads the output {names[assumed[0]]}, so functions could meet the "
            "specification by breaking it; assume only what the inputs do, and assert the rest"
        )
    levels[outputs] = 2
    if len(levels) > 1 and levels.max() == 1:
        how = "name some with --outputs, or `outputs` in Python"
        raise InputError(f"no variable is an output; {how}, among {_listed(names[1:])}")
    formula = replace(formula, levels=levels)
    formula = replace(formula, tree=()) if isinstance(formula, Circuit) else formula
    return replace(document, formula=formula, free=document.free[:0])


def _root_block(formula: Pcnf | Circuit) -> list[int]:
    """Return the universals that nested quantifiers bind above all else."""
    tree = formula.tree if isinstance(formula, Circuit) else ()
    variables: list[int] = []
    branch = tree[-1] if tree else None
    while branch and branch.connective is Operator.FORALL:
        variables += branch.variables
        branch = tree[branch.children[0]]
    return variables


def quantified(document: Document, prefix: Iterable[tuple[bool, str]]) -> Document:
    """Bind all variables, given patterns with whether each is universal, outermost first."""
    names, level = document.names, 0
    bound: dict[int, tuple[int, str]] = {}
    for is_universal, pattern in prefix:
        level += level % 2 != is_universal
        for variable in matching(document, pattern):
            if bound.setdefault(variable, (level, pattern))[0] != level:
                patterns = f"{bound[variable][1]!r} and {pattern!r}"
                raise InputError(f"input {names[variable]} is quantified twice, by {patterns}")
    if unbound := [names[v] for v in range(1, len(names)) if v not in bound]:
        raise InputError(f"every input needs a quantifier, but none matches {_listed(unbound)}")
    levels = np.array([0, *(bound[v][0] for v in range(1, len(names)))], dtype=np.int32)
    if chosen := [variable for variable in document.assumed if levels[variable] % 2 == 0]:
        raise InputError(
            f"a constraint reads the existential input {names[chosen[0]]}, which could win by "
            "breaking it; assume only what the universal inputs do, and assert the rest"
        )
    formula = replace(document.formula, levels=levels)
    return replace(document, formula=formula, free=document.free[:0])


def matching(document: Document, pattern: str) -> list[int]:
    """Return the variables that a shell's pattern names, or the bits of a bus by that name.

    Brackets are a bus's index before they are a set of characters, so `x[1]` and `x[*]` work.
    """
    names = list(map(str, document.names[1:].tolist()))
    literal = pattern.replace("[", "[[]")
    for reading in literal, f"{literal}[[]*]", pattern:
        if found := [v for v, name in enumerate(names, 1) if fnmatchcase(name, reading)]:
            return found
    raise InputError(f"the pattern {pattern!r} matches none of the names: {_listed(names)}")


def _listed(names: Iterable[object]) -> str:
    """List a bus by its first and its last bit."""
    buses: dict[str, list[str]] = {}
    for name in map(str, names):
        buses.setdefault(re.sub(r"\[-?[0-9]+\]$", "[]", name), []).append(name)
    words = [bits[0] if len(bits) == 1 else f"{bits[0]} ... {bits[-1]}" for bits in buses.values()]
    more = f" and {len(words) - _MOST_LISTED:,} more" if len(words) > _MOST_LISTED else ""
    return ", ".join(words[:_MOST_LISTED]) + more
