"""The symbolic implication graph: equivalences and failed literals (§5.5).

Rule: a binary clause is two edges, labelled with its scenario. Where a path leads from l to ¬l, ¬l
is a unit. Where paths lead from l to m and from ¬l to ¬m, one replaces the other (Def. 5.12).

Soundness: a path holds on the intersection of its edges' scenarios if it is flat, that is, if all
its variables have the same dependency set. Single edges need not be flat. A variable is replaced
only by one that sees no more than it does, on a scenario that it sees.
"""

from collections import deque

from sqpl._engines.symbolic.forest import Scenario
from sqpl._engines.symbolic.store import Store, joined, without

_MOST_EDGES = 150
_MOST_SPLIT_CLAUSES = 12

# Where a literal is implied, and the split decisions that this rests on.
Reach = dict[int, tuple[Scenario, int]]


def substitute(store: Store, old: int, new: int, scenario: Scenario, reasons: int) -> None:
    """Replace literal `old` by `new` on a scenario."""
    elsewhere = ~scenario
    for literal, replacement in (old, new), (-old, -new):
        if store.trail.wants(store.dependencies[abs(old)]):
            store.trail.force(literal, scenario, (-replacement,))
        for clause in list(store.occurs[literal]):
            common = clause.scenario & scenario
            if common != store.nowhere:
                store.narrow(clause, clause.scenario & elsewhere)
                literals = joined(without(clause.literals, literal), (replacement,))
                if literals is not None:
                    store.add(literals, common, clause.reasons | reasons, clause.sees)


def merge_pairs(store: Store, variables: list[int], ranks: list[int], partial: bool) -> int:
    """Use the equivalences that two binary clauses state. Return how many."""
    merged = 0
    for variable in variables:
        for clause in list(store.occurs[variable]):
            if clause.alive and len(clause.literals) == 2:
                low, high = clause.literals
                mirror = store.clauses.get((-high, -low))
                if mirror is not None:
                    scenario = clause.scenario & mirror.scenario
                    reasons = clause.reasons | mirror.reasons
                    merged += _equate(store, (low, -high), scenario, reasons, ranks, partial)
    return merged


def follow_paths(store: Store, variables: list[int], ranks: list[int], partial: bool) -> int:
    """Look for failed literals and equivalences from each variable. Return how many were found."""
    found = 0
    edges: dict[int, Reach] = {}
    for clause in store.clauses.values():
        if len(clause.literals) == 2:
            low, high = clause.literals
            if store.dependencies[abs(low)] == store.dependencies[abs(high)]:
                label = clause.scenario, clause.reasons
                edges.setdefault(-low, {})[high] = edges.setdefault(-high, {})[low] = label
    # The edges are a copy. They stay implied as long as nothing is replaced, so that comes last.
    equivalences = []
    for variable in variables:
        if variable not in edges or -variable not in edges:
            continue
        if_true, if_false = _reach(store, edges, variable), _reach(store, edges, -variable)
        for literal, reach in (variable, if_true), (-variable, if_false):
            if -literal in reach:
                store.add((-literal,), *reach[-literal], store.dependencies[variable])
                found += 1
        for literal, (scenario, reasons) in if_true.items():
            if -literal in if_false and abs(literal) != variable:
                other, more = if_false[-literal]
                equivalences.append(((variable, literal), scenario & other, reasons | more))
    changed: set[int] = set()
    for pair, scenario, reasons in equivalences:
        both = set(map(abs, pair))
        if changed.isdisjoint(both) and _equate(store, pair, scenario, reasons, ranks, partial):
            changed |= both
            found += 1
    return found


def _reach(store: Store, edges: dict[int, Reach], source: int) -> Reach:
    reach: Reach = {source: (store.everywhere, 0)}
    queue = deque([source])
    followed = 0
    while queue and followed < _MOST_EDGES:
        literal = queue.popleft()
        scenario, reasons = reach[literal]
        for target, (label, more) in edges.get(literal, {}).items():
            followed += 1
            if followed > _MOST_EDGES:
                break
            known, known_reasons = reach.get(target, (store.nowhere, 0))
            union = known | (scenario & label)
            if union != known:
                store.charge(union)
                reach[target] = union, known_reasons | reasons | more
                queue.append(target)
    store.steps += followed
    return reach


def _equate(
    store: Store,
    pair: tuple[int, int],
    scenario: Scenario,
    reasons: int,
    ranks: list[int],
    partial: bool,
) -> bool:
    """Replace the one of two equal literals that sees more, if that is allowed and worthwhile."""
    sets = store.dependencies
    new, old = sorted(pair, key=lambda lit: (sets[abs(lit)].bit_count(), ranks[abs(lit)]))
    if scenario == store.nowhere or sets[abs(new)] & ~sets[abs(old)]:
        return False
    if scenario != store.everywhere:
        clauses = [*store.occurs[old], *store.occurs[-old]]
        elsewhere = ~scenario
        store.steps += len(clauses)
        # A clause that lies partly outside the scenario becomes two.
        split = sum(clause.scenario & elsewhere != store.nowhere for clause in clauses)
        if split > (_MOST_SPLIT_CLAUSES if partial else 0):
            return False
    substitute(store, old, new, scenario, reasons)
    return True
