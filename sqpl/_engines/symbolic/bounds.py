"""Two SAT calls that may settle a formula too large to expand.

Rule: if the literal lists are satisfiable regardless of their scenarios, constants are Skolem
functions. If those in scenario at one point are unsatisfiable, so is the ground formula.

Source: the trivial truth and falsity of Cadoli, Giovanardi and Schaerf (AAAI 1998).
"""

from random import Random

from sqpl._engines.symbolic.grounding import seen_by_any
from sqpl._engines.symbolic.store import Refuted, SymbolicClauses
from sqpl._formula.aig import aig_literal
from sqpl._sat.solver import Sat

_CONFLICTS = 3_000


def holds_with_constants(store: SymbolicClauses) -> bool:
    """If so, the constants are put on the trail."""
    sat = Sat(variables=len(store.dependencies))
    sat.add_all(map(store.signed_literals, store.listed()))
    if not sat.solve_within(_CONFLICTS):
        return False
    model = sat.model()
    for variable in store.variables():
        store.record(aig_literal(model[variable - 1]), 1, 0)
    return True


def refute_at_a_point(store: SymbolicClauses, random: Random) -> None:
    """Raise `Refuted` if a random point does it."""
    forest, diagrams, clauses = store.scenarios.forest, store.scenarios.diagrams, store.listed()
    point = random.getrandbits(len(forest.variables)) & seen_by_any(store)
    scenarios = {store.scenario[clause] for clause in clauses}
    inside = {scenario for scenario in scenarios if forest.holds_at(diagrams[scenario], point)}
    clauses = [clause for clause in clauses if store.scenario[clause] in inside]
    sat = Sat()
    sat.add_all(map(store.signed_literals, clauses))
    if sat.solve_within(_CONFLICTS) is False:
        raise Refuted(point, store.reason_for(clauses))
