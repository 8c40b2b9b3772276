# cython: infer_types=True
"""Arrange the constraints so that refinements come out strong.

Rule: clauses with the same inner part are factored: (A ∨ I) ∧ (B ∨ I) becomes (A ∧ B) ∨ I. When I
cannot be satisfied, the refinement then asks for A and B at once, not for one after the other. This
gives Tentrup's strong refinement for equal inner parts, at no cost during the search.
"""

from sqpl._formula.aig import FALSE
from sqpl._formula.workspace import Workspace


def factored(space: Workspace, constraints: list[list[int]]) -> int:
    # A trie from the innermost part outwards: each entry has its parent and its part.
    entries: dict[tuple[int, int], int] = {}
    outer: list[list[int]] = [[]]
    for constraint in constraints:
        parts: dict[int, list[int]] = {}
        for literal in constraint:
            parts.setdefault(space.level[literal >> 1], []).append(literal ^ 1)
        entry = 0
        for level in sorted(parts, reverse=True):
            entry = entries.setdefault((entry, space.all_of(parts[level]) ^ 1), len(outer))
            if entry == len(outer):
                outer.append([])
        outer[entry].append(FALSE)
    for (parent, part_literal), entry in reversed(entries.items()):
        outer[parent].append(space.disjoin(space.all_of(outer[entry]), part_literal))
    return space.all_of(outer[0])
