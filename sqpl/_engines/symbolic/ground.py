# cython: infer_types=True
"""The size of the ground formula, found without expanding it (Lemma 4.3)."""

import math

from sqpl._engines.symbolic.store import SymbolicClauses

# Expansion numbers a ground variable by its variable and its point, in 63 bits.
WIDEST_EXPANSION = 36


def log_ground_size(store: SymbolicClauses) -> float:
    """Return the base 2 logarithm of the number of ground literals."""
    largest, total = 0.0, 0.0  # The sum so far is total * 2**largest, which no float would hold.
    for clause in range(1, store.slots):
        if store.scenario[clause]:
            log: float = store.sets.width(store.sees[clause])
            if store.scenario[clause] > 1:
                log += store.scenarios.log_share(store.scenario[clause])
            if log > largest:
                total *= 2.0 ** (largest - log)
                largest = log
            total += store.size[clause] * 2.0 ** (log - largest)
    return largest + math.log2(total or 1)


def ground_size(store: SymbolicClauses, limit: float) -> float:
    """Return the number of ground literals, or infinity if it is over `limit` or too wide."""
    size = 0.0
    widest = WIDEST_EXPANSION
    # The first pass asks nothing of the forest.
    for clause in range(1, store.slots):
        if store.scenario[clause]:
            points = 1
            if store.sets.width(store.sees[clause]) > widest:
                return math.inf
            if store.scenario[clause] == 1:
                points <<= store.sets.width(store.sees[clause])
                size += float(points) * store.size[clause]
    for clause in range(1, store.slots):
        if store.scenario[clause] > 1 and size <= limit:
            log_share = store.scenarios.log_share(store.scenario[clause])
            size += store.size[clause] * 2.0 ** (store.sets.width(store.sees[clause]) + log_share)
    return size if size <= limit else math.inf
