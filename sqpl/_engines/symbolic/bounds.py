"""Two SAT calls that may settle a formula too large to expand.

Rule: if the literal lists are satisfiable regardless of their scenarios, constants are Skolem
functions. If those in scenario at one point are unsatisfiable, so is the ground formula.

Source: the trivial truth and falsity of Cadoli, Giovanardi and Schaerf (AAAI 1998).
"""

from random import Random

from sqpl._engines.symbolic.store import Refuted, Store
from sqpl._sat.solver import Sat

_CONFLICTS = 3_000


def holds_with_constants(store: Store) -> bool:
    """If so, the constants are put on the trail."""
    sat = Sat(variables=max(store.dependencies))
    sat.add_all(store.clauses)
    if not sat.solve_within(_CONFLICTS):
        return False
    model = sat.model()
    for variable in store.variables():
        if store.trail.wants(store.dependencies[variable]):
            store.trail.force(model[variable - 1], store.everywhere)
    return True


def refute_at_points(store: Store, count: int, random: Random) -> None:
    """Raise `Refuted` if one of `count` random points does it."""
    forest = store.forest
    scenarios = {clause.scenario for clause in store.clauses.values()}
    for _ in range(count):
        point = random.getrandbits(len(forest.variables))
        inside = {scenario: forest.holds_at(scenario, point) for scenario in scenarios}
        sat, reasons = Sat(), 0
        for clause in store.clauses.values():
            if inside[clause.scenario]:
                sat.add(clause.literals)
                reasons |= clause.reasons
        if sat.solve_within(_CONFLICTS) is False:
            seen = 0
            for variable in store.variables():
                seen |= store.dependencies[variable]
            raise Refuted(point & seen, reasons)
