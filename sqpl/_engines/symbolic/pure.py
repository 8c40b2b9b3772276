"""Pure literals, scenario by scenario (Def. 5.10).

Rule: make literal l true wherever no clause with ¬l is in scenario.

Soundness: scenarios are first projected onto what l may depend on, so each ground variable that is
assigned occurs in one polarity only.
"""

from sqpl._engines.symbolic.forest import Scenario
from sqpl._engines.symbolic.store import Store
from sqpl._engines.symbolic.units import assign


def assign_pure(store: Store, variables: list[int], largest: int) -> int:
    """Return how many literals were assigned. Unions beyond `largest` nodes are given up."""
    assigned = 0
    for variable in variables:
        for literal in variable, -variable:
            if store.occurs[literal]:
                pure = ~_occupied(store, -literal, largest)
                if pure != store.nowhere and _occurs_in(store, literal, pure):
                    assign(store, literal, pure, 0)
                    assigned += 1
    return assigned


def _occupied(store: Store, literal: int, largest: int) -> Scenario:
    """Return a scenario that holds every ground occurrence of the literal."""
    hidden = ~store.dependencies[abs(literal)]
    union = store.nowhere
    for clause in store.occurs[literal]:
        store.steps += 1
        store.charge(clause.scenario)
        union |= store.forest.project(clause.scenario, clause.sees & hidden)
        if union == store.everywhere or len(union) > largest:
            return store.everywhere
    return union


def _occurs_in(store: Store, literal: int, scenario: Scenario) -> bool:
    return any(clause.scenario & scenario != store.nowhere for clause in store.occurs[literal])
