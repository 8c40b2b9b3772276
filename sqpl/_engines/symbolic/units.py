"""Symbolic assignment and unit propagation (Def. 5.7 and 5.9).

Rule: making literal l true on scenario I removes I from the clauses with l. A clause with ¬l loses
that literal on I, and stays as it was on the rest of its scenario, which Def. 5.7 omits.

Soundness: I reads only what l may depend on, so this assigns a set of ground variables.
"""

from heapq import heappop, heappush

from sqpl._engines.symbolic.forest import Scenario
from sqpl._engines.symbolic.store import Store, without


def assign(store: Store, literal: int, scenario: Scenario, reasons: int) -> None:
    if store.trail.wants(store.dependencies[abs(literal)]):
        store.trail.force(literal, scenario)
    elsewhere = ~scenario
    for clause in list(store.occurs[literal]):
        store.narrow(clause, clause.scenario & elsewhere)
    for clause in list(store.occurs[-literal]):
        common = clause.scenario & scenario
        if common != store.nowhere:
            store.narrow(clause, clause.scenario & elsewhere)
            shorter = without(clause.literals, -literal)
            store.add(shorter, common, clause.reasons | reasons, clause.sees)


def propagate(store: Store, ranks: list[int], longest: int, largest: int) -> int:
    """Assign unit clauses, but none that splits a clause beyond the two bounds. Return how many.

    Variables of low rank go first. With gates ranked after their inputs, each gate is assigned
    once, on its whole scenario, instead of once for every path that reaches it.
    """
    assigned = 0
    queue: list[tuple[int, int]] = []
    while store.units or queue:
        for variable in store.units:
            heappush(queue, (0 if _is_total(store, variable) else ranks[variable], variable))
        store.units.clear()
        variable = heappop(queue)[1]
        if _splits_long_clause(store, variable, longest, largest):
            continue
        for literal in variable, -variable:
            unit = store.clauses.get((literal,))
            if unit is not None:
                assign(store, literal, unit.scenario, unit.reasons)
                assigned += 1
    return assigned


def _splits_long_clause(store: Store, variable: int, longest: int, largest: int) -> bool:
    """Partly assigning k literals of one clause makes 2^k clauses, so long ones are spared.

    So are those with large scenarios, which each split would multiply.
    """
    unassigned = store.everywhere
    for literal in variable, -variable:
        unit = store.clauses.get((literal,))
        if unit is not None:
            unassigned &= ~unit.scenario
    for literal in variable, -variable:
        unit = store.clauses.get((-literal,))
        if unit is not None and unit.scenario != store.everywhere:
            room = largest - len(unit.scenario)
            for clause in store.occurs[literal]:
                if len(clause.scenario) > room or (
                    len(clause.literals) > longest
                    and clause.scenario & unassigned != store.nowhere
                    and clause.scenario & unit.scenario != store.nowhere
                ):
                    return True
    return False


def _is_total(store: Store, variable: int) -> bool:
    for literal in variable, -variable:
        unit = store.clauses.get((literal,))
        if unit is not None and unit.scenario == store.everywhere:
            return True
    return False
