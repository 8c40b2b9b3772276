"""What each Skolem function may depend on at first.

Rule: an existential sees the universals before it, or in a quantifier tree those above it. A gate
needs to see only what its inputs see, since any model computes it from them.

All variables see an outermost universal block, so that no projection forgets the values that refute
the formula.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from operator import or_

from sqpl._formula.circuit import Branch
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.operators import Operator
from sqpl._structure.patterns import Gate

# For some existentials, the universals that they may depend on.
Scopes = dict[int, tuple[int, ...]]


def scopes_of(tree: Sequence[Branch], kept: list[int]) -> Scopes:
    """`kept` lists the variables that become 1, 2 and so on."""
    numbers = {variable: number for number, variable in enumerate(kept, 1)}
    above: list[tuple[int, ...]] = [()] * len(tree)
    scopes: Scopes = {}
    for index, branch in reversed(list(enumerate(tree))):
        bound = [numbers[variable] for variable in branch.variables if variable in numbers]
        if branch.connective is Operator.FORALL:
            above[index] += tuple(bound)
        else:
            scopes.update(dict.fromkeys(bound, above[index]))
        for child in branch.children:
            above[child] = above[index]
    return scopes


def masks_before(levels: list[int], universals: list[int]) -> list[int]:
    """Return for each level the universals up to it. Bit i is `universals[i]`."""
    before = [0] * (max(levels) + 2)
    for bit, variable in enumerate(universals):
        before[levels[variable]] |= 1 << bit
    for level in range(1, len(before)):
        before[level] |= before[level - 1]
    return before


def block_masks(levels: list[int], universals: list[int]) -> list[int]:
    """Return the blocks of universals, outermost first."""
    return [a ^ b for a, b in pairwise(masks_before(levels, universals)) if a != b]


def outermost_mask(levels: list[int], universals: list[int]) -> int:
    """Return the outermost block, if it is universal."""
    return masks_before(levels, universals)[1] if min(levels[1:], default=0) == 1 else 0


def dependency_masks(
    levels: list[int], universals: list[int], gates: list[Gate], scopes: Scopes
) -> list[int]:
    """Return each variable's set, in which a universal's own is empty."""
    bits = {variable: bit for bit, variable in enumerate(universals)}
    before, outermost = masks_before(levels, universals), outermost_mask(levels, universals)
    sets = [0 if level & 1 else before[level] for level in levels]
    for variable, above in scopes.items():
        sets[variable] = outermost | sum(1 << bits[universal] for universal in above)
    for gate in gates:
        is_narrow = sets[abs(gate.output)] == outermost or abs(gate.output) in scopes
        if gate.kind is not Operator.ONE_SIDED and not is_narrow:
            seen = outermost
            for variable in map(abs, gate.inputs):
                seen |= 1 << bits[variable] if variable in bits else sets[variable]
            sets[abs(gate.output)] = seen
    return sets


def dependent_masks(formula: Dqbf, universals: list[int], gates: list[Gate]) -> list[int]:
    bits = {variable: 1 << bit for bit, variable in enumerate(universals)}
    masks = {seen: sum(map(bits.__getitem__, seen)) for seen in set(formula.sets)}
    sees = [bits.get(variable) or masks[seen] for variable, seen in enumerate(formula.sets)]
    for gate in gates:
        if gate.kind is not Operator.ONE_SIDED:
            sees[abs(gate.output)] = reduce(or_, [sees[abs(literal)] for literal in gate.inputs])
    return [0 if level & 1 else sees[v] for v, level in enumerate(formula.relaxed.levels.tolist())]
