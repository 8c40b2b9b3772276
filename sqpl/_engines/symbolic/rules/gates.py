"""Equal gates.

Rule: if two recovered gates are the same function of equal inputs, add the two binary clauses that
say so. The rule of equivalences.py then replaces one by the other.

Soundness: the matrix implies those clauses.

Source: Biere, Fazekas, Fleury and Froleyks, "Clausal Congruence Closure" (2024).
"""

from sqpl._engines.symbolic.store import SymbolicClauses
from sqpl._formula.aig import Aig
from sqpl._structure.building import built
from sqpl._structure.gates import Recovery


def equate_gates(store: SymbolicClauses, recovery: Recovery) -> int:
    """The store must hold the clauses as they were skolemized. Return how many gates repeat."""
    count = len(store.dependencies)
    gates = recovery.without_one_sided().gates
    values = built(gates, Aig(count - 1), range(0, 2 * count, 2))
    firsts: dict[int, int] = {}
    repeats = 0
    for variable in gates.variables.tolist():
        literal = 2 * variable + (values[variable] & 1)
        first = firsts.setdefault(values[variable] >> 1, literal)
        pairs = (first, literal ^ 1), (first ^ 1, literal)
        if first != literal and sum(store.add(pair, 1, 0) for pair in pairs):
            repeats += 1
            if store.trail.listener:
                store.trail.listener("repeated", 1, (literal,), (first,))
    return repeats
