"""Let wide conjunctions share what they have in common, which no window of a few gates shows.

Rule: the pair of operands that the most conjunctions have becomes a gate, until no two share one.

Source: Rajski and Vasudevamurthy, "The Testability-Preserving Concurrent Decomposition and
Factorization of Boolean Expressions" (TCAD 1992), where these are the single-cube divisors.
"""

from collections import Counter, defaultdict
from heapq import heapify, heappop, heappush
from itertools import chain, combinations, pairwise

import numpy as np

from sqpl._formula.aig import Aig, trimmed
from sqpl._structure.shapes import conjunctions

_MOST_PAIRS = 300_000


def shared(aig: Aig, roots: list[int]) -> tuple[Aig, list[int]]:
    """Return the same functions. The narrowest conjunctions take part, as far as pairs allow."""
    nodes, operands, starts = conjunctions(aig, roots)
    flat, widths = operands.tolist(), np.diff(starts).astype(np.int64)
    rows = [set(flat[start:end]) for start, end in pairwise(starts.tolist())]
    order = np.argsort(widths, kind="stable")
    taken = order[np.cumsum(widths[order] * (widths[order] - 1) // 2) <= _MOST_PAIRS]
    gates = _extracted([rows[index] for index in taken.tolist()], aig.size)
    gates.update(zip(nodes.tolist(), rows, strict=True))
    new, image = Aig(aig.inputs), {node: 2 * node for node in range(aig.inputs + 1)}
    stack = [root >> 1 for root in roots]
    while stack:
        if (node := stack.pop()) in image:
            continue
        if missing := [operand >> 1 for operand in gates[node] if operand >> 1 not in image]:
            stack += node, *missing
        else:
            image[node] = new.all_of([image[each >> 1] ^ (each & 1) for each in gates[node]])
    return trimmed(new, [image[root >> 1] ^ (root & 1) for root in roots])


def _extracted(rows: list[set[int]], first: int) -> dict[int, set[int]]:
    """Replace pairs in the rows by new nodes from `first` on, and return each node's pair."""
    holders: dict[int, set[int]] = defaultdict(set)
    for index, row in enumerate(rows):
        for literal in row:
            holders[literal].add(index)
    counts = Counter(chain.from_iterable(combinations(sorted(row), 2) for row in rows))
    queue = [(-count, *pair) for pair, count in counts.items() if count > 1]
    heapify(queue)
    pairs: dict[int, set[int]] = {}
    while queue:
        promised, one, other = heappop(queue)
        both = holders[one] & holders[other]
        if len(both) == -promised:
            literal = 2 * (first + len(pairs))
            pairs[literal >> 1] = {one, other}
            holders[one] -= both
            holders[other] -= both
            holders[literal] = both
            for index in both:
                rows[index] -= {one, other}
            for partner, count in Counter(chain.from_iterable(rows[k] for k in both)).items():
                if count > 1:
                    heappush(queue, (-count, partner, literal))
            for index in both:
                rows[index].add(literal)
        elif len(both) > 1:
            heappush(queue, (-len(both), one, other))
    return pairs
