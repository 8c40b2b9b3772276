"""The engine's rules under their public names, for a person who applies them one at a time."""

from collections.abc import Callable
from typing import NamedTuple

from sqpl._bdd.order import ranks_of
from sqpl._containers.arrays import to_ints
from sqpl._engines.symbolic.grounding import seen_by_any
from sqpl._engines.symbolic.rules.blocked import Blocked
from sqpl._engines.symbolic.rules.copying import Copying
from sqpl._engines.symbolic.rules.covered import Covered
from sqpl._engines.symbolic.rules.dependencies import Dependencies
from sqpl._engines.symbolic.rules.elimination import IMPOSSIBLE, Elimination
from sqpl._engines.symbolic.rules.equivalences import Equivalences
from sqpl._engines.symbolic.rules.gates import equate_gates
from sqpl._engines.symbolic.rules.probing import Probing
from sqpl._engines.symbolic.rules.pure import Pure
from sqpl._engines.symbolic.rules.rule import Rule
from sqpl._engines.symbolic.rules.subsumption import Subsumption
from sqpl._engines.symbolic.rules.units import Units
from sqpl._engines.symbolic.settings import Settings
from sqpl._engines.symbolic.store import SymbolicClauses
from sqpl._formula.pcnf import Pcnf
from sqpl._structure.gates import recover

# In the order in which they are tried.
RULES = (
    "equal gates",
    "units",
    "equivalences",
    "subsumption",
    "pure literals",
    "dependencies",
    "elimination",
    "blocked clauses",
    "probing",
    "covered clauses",
    "copying",
)
WHOLE_RULES = "equal gates", "dependencies", "copying"  # These act on all variables at once.

_GROWTH_ALLOWANCE = 50
_COPIES_PER_LITERAL = 10
_MOST_COPIED = 100_000


class Plan(NamedTuple):
    """What to do at each of some variables or batches of universals. It says if it did anything."""

    action: Callable[[int], bool]
    places: list[int]


class Rulebook:
    """It serves the store until copying adds variables.

    `order` has the variables that there were at first. The `blocks` of universals may be copied.
    """

    def __init__(self, store: SymbolicClauses, order: list[int], blocks: list[int]) -> None:
        self._store = store
        self._order = [*order, *range(len(order) + 1, len(store.dependencies))]
        self._blocks = blocks
        self._ranks, settings = to_ints(ranks_of(self._order)), Settings()
        equivalences = Equivalences(store, settings, self._ranks)
        self._rules: dict[str, Rule] = {
            "units": Units(store, settings),
            "equivalences": equivalences,
            "subsumption": Subsumption(store, settings),
            "pure literals": Pure(store, settings),
            "elimination": Elimination(store, settings),
            "blocked clauses": Blocked(store, settings),
            "probing": Probing(store, settings, equivalences),
            "covered clauses": Covered(store, settings),
        }

    def at_variables(self, rule: str, variables: list[int] | None, fewest_literals: int) -> Plan:
        """Without `variables`, elimination takes the cheap ones, while the formula stays small."""
        store, chosen = self._store, self._rules[rule]
        if variables is not None:
            return Plan(chosen.apply, variables)
        occurring = set(store.variables())
        variables = [variable for variable in self._order if variable in occurring]
        if not isinstance(chosen, Elimination):
            return Plan(chosen.apply, variables)
        costs = {variable: chosen.cost(variable) for variable in variables}
        slack = max(0, min(costs.values(), default=0))
        most = min(2 * fewest_literals + _GROWTH_ALLOWANCE, IMPOSSIBLE - 1)

        def if_cheap(variable: int) -> bool:
            cost = chosen.cost(variable)
            return cost <= min(2 * slack, most - store.literals) and chosen.apply(variable)

        return Plan(if_cheap, sorted(variables, key=costs.__getitem__))

    def at_once(self, rule: str, skolemized: Pcnf | None, may_widen: bool) -> Plan:
        """Gates are read from the `skolemized` formula, which is None once the store differs.

        Copying lets a variable see more of a block. Unless it `may_widen`, all must see the same.
        """
        store = self._store
        if rule == "dependencies":
            dependencies = Dependencies(store, careful=0)
            return Plan(dependencies.shrink, list(range(dependencies.batches())))
        if rule == "equal gates":
            return Plan(
                lambda _: bool(skolemized and equate_gates(store, recover(skolemized))), [0]
            )
        seen, room = seen_by_any(store), min(_COPIES_PER_LITERAL * store.literals, _MOST_COPIED)
        blocks = [block for block in self._blocks if block & seen]
        block = blocks[-1] if blocks else 0
        views = {store.seen_by(variable) & block for variable in store.variables()} - {0}
        if not views or (len(views) > 1 and not may_widen):
            return Plan(bool, [])
        copying = Copying(store, self._ranks)
        return Plan(lambda _: copying.apply(block, room), [0])
