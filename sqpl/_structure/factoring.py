"""Take the literals that many clauses share out of them: (g ∨ A) ∧ (g ∨ B) becomes g ∨ (A ∧ B).

One value of g then settles all those clauses in one step. The most frequent literal goes first.
"""

from collections import Counter
from itertools import chain

from sqpl._formula.aig import FALSE, TRUE, Aig

_FEWEST_CLAUSES = 4
_DEEPEST = 40


def factored(aig: Aig, clauses: list[list[int]]) -> list[int]:
    """Return literals with the same conjunction as the clauses."""
    counts = Counter(chain.from_iterable(clauses))
    rank = {literal: (count, literal) for literal, count in counts.items()}.__getitem__
    return _factored(aig, [sorted(clause, key=rank) for clause in clauses], _DEEPEST)


def _factored(aig: Aig, clauses: list[list[int]], depth: int) -> list[int]:
    groups: dict[int, list[list[int]]] = {}
    for clause in clauses:
        if not clause:
            return [FALSE]
        groups.setdefault(clause[-1], []).append(clause)
    conjuncts = []
    for shared, group in groups.items():
        if len(group) < _FEWEST_CLAUSES or not depth:
            conjuncts += [aig.any_of(clause) for clause in group]
        else:
            for clause in group:
                clause.pop()
            conjuncts.append(aig.disjoin(shared, _balanced(aig, _factored(aig, group, depth - 1))))
    return conjuncts


def _balanced(aig: Aig, literals: list[int]) -> int:
    """Conjoin as a shallow tree, so that a change of one operand touches few gates."""
    queue = list(literals)
    for index in range(len(literals) - 1):
        queue.append(aig.conjoin(queue[2 * index], queue[2 * index + 1]))
    return queue.pop() if queue else TRUE
