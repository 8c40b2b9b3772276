"""The size of the ground formula, found without expanding it (Lemma 4.3)."""

import math

from sqpl._engines.symbolic.store import Store

# Expansion numbers a ground variable by its variable and its point, in 63 bits.
WIDEST_EXPANSION = 36


def log_ground_size(store: Store) -> float:
    """Return the base 2 logarithm of the number of ground literals."""
    logs = [
        math.log2(len(clause.literals))
        + clause.sees.bit_count()
        + store.forest.log_share(clause.scenario)
        for clause in store.clauses.values()
    ]
    largest = max(logs, default=0.0)
    return largest + math.log2(sum(2 ** (log - largest) for log in logs) or 1)


def ground_size(store: Store, limit: float) -> float:
    """Return the number of ground literals, or infinity if it is over `limit` or too wide."""
    size = 0.0
    for clause in store.clauses.values():
        width = clause.sees.bit_count()
        if width > WIDEST_EXPANSION or size > limit:
            return math.inf
        size += len(clause.literals) * 2 ** (width + store.forest.log_share(clause.scenario))
    return size if size <= limit else math.inf
