"""A symbolic formula that a person changes one step at a time: by a rule, a split or by hand.

`sqpl.SymbolicFormula` is its public face, and translates between the user's names and the numbers
here. Literals are as in the store, 2 * v for variable v and 2 * v + 1 for its negation.
"""

import copy
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sqpl._bdd.forest import Diagram, OverBudget
from sqpl._bdd.order import smoothed
from sqpl._bdd.packages import MOST_ON_A_USUAL_STACK, new_forest
from sqpl._containers.arrays import Ints
from sqpl._engines.symbolic.branches import Split, Status
from sqpl._engines.symbolic.expansion import GroundExpansion
from sqpl._engines.symbolic.grounding import Grounding, define_by_tables, seen_by_all
from sqpl._engines.symbolic.rulebook import WHOLE_RULES, Rulebook
from sqpl._engines.symbolic.rules.units import Units
from sqpl._engines.symbolic.scopes import Scopes, block_masks, dependency_masks, dependent_masks
from sqpl._engines.symbolic.settings import Settings
from sqpl._engines.symbolic.skolemization import empty_store, skolemize
from sqpl._engines.symbolic.split import (
    first_guess,
    fix_universal,
    most_read,
    outermost_busy_variable,
)
from sqpl._engines.symbolic.store import Refuted, SymbolicClauses
from sqpl._engines.symbolic.trail import Literals, SymbolicUndos
from sqpl._engines.symbolic.walk import variable_order
from sqpl._errors import InputError
from sqpl._formula.dqbf import Dqbf
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.sets import Sets
from sqpl._steps.preparation import compacted
from sqpl._steps.task import Stats
from sqpl._structure.gates import recover

_MOST_IN_PREFIX_ORDER = 12
_STEPS_AT_ONCE = 50_000_000
_MOST_NODES = 2_000_000
_STEPS_PER_LISTED_CLAUSE = 150


class Row(NamedTuple):
    """A clause: its literals, its scenario, and the universals that it sees."""

    literals: Literals
    scenario: Diagram
    sees: int


class Found(NamedTuple):
    """One finding of a rule at the variable `place`. `sqpl.Finding` has a sentence for each kind.

    Only the kind "independent" has a mask of `universals`.
    """

    place: int
    kind: str
    scenario: Diagram
    literals: Literals
    others: Literals = ()
    universals: int = 0


class Stepwise:
    """The `rows` and the `trail` say all about the formula, so a copy needs no store at first.

    Copies and branches share one forest. `universals` are in the prefix's order, which the forest
    follows only if they are few. `fixed` has the value that splits have given to a bit of it.
    """

    def __init__(self, clauses: Pcnf, sets: Sets | None, scopes: Scopes | None) -> None:
        """With `scopes`, variables start from the smaller dependency sets that the engine uses."""
        dqbf = None if sets is None else Dqbf.with_gates(clauses, sets)
        self.formula = formula = (dqbf.relaxed if dqbf else clauses).cleaned()
        self.universals = order = formula.owned_by(existential=False)
        if len(order) > MOST_ON_A_USUAL_STACK:
            raise InputError(
                f"the rules can be shown on at most {MOST_ON_A_USUAL_STACK:,} universals, and the "
                f"formula has {len(order):,}; the engine symbolic has no such limit"
            )
        self._order = list(range(1, len(formula.levels)))
        if len(order) > _MOST_IN_PREFIX_ORDER and len(formula.literals):
            self._order = _engine_order(formula)
            order = [variable for variable in self._order if formula.universal[variable]]
        gates = []
        if scopes is not None:
            gates = recover(replace(dqbf, relaxed=formula) if dqbf else formula).gates.listed()
        if dqbf:
            masks = dependent_masks(dqbf, order, gates)
        else:
            masks = dependency_masks(formula.levels.tolist(), order, gates, scopes or {})
        self._blocks = [] if dqbf else block_masks(formula.levels.tolist(), order)
        self.forest = new_forest(order, 4 * _MOST_NODES + len(formula.literals))
        self.forest.survive_cycles()
        store = vars(self)["store"] = empty_store(self.forest, masks, certify=True)
        self.trail: SymbolicUndos = store.trail
        self._scenarios = store.scenarios
        self.status = Status()
        self.fixed: dict[int, bool] = {}
        self.work = 0  # In the engine's steps, since the last change that no rule made.
        self.is_refuted = False
        # Whether the value stays if variables see all that the prefix allows. A constraint that is
        # added under smaller dependency sets may be met only under larger ones.
        self._may_widen = True
        self._fewest_literals = 0
        self._edit(lambda: skolemize(formula, store))
        self._first_rows = self.rows

    @cached_property
    def store(self) -> SymbolicClauses:
        store = SymbolicClauses(self._scenarios, self.trail, self._dependencies)
        for literals, scenario, sees in () if self.is_refuted else self.rows:
            store.add(literals, self._scenarios.number(scenario, sees), 0)
        return store

    def copy(self) -> "Stepwise":
        other = copy.copy(self)
        for name in "store", "_rules":
            vars(other).pop(name, None)
        other.trail, other.status = self.trail.copy(), replace(self.status)
        return other

    def apply(self, rule: str, variables: list[int] | None, just_once: bool) -> list[Found]:
        """Use a rule at these variables, or at all. It finds nothing unless it changes something.

        Where it costs too much, the rule stops, and leaves that variable as it was.
        """
        if self.is_refuted:
            return []
        store, scenarios, found = self.store, self._scenarios, list[Found]()
        start, before = scenarios.steps, store.dependencies
        scenarios.allowance = start + _STEPS_AT_ONCE
        self._fewest_literals = min(self._fewest_literals, store.literals)
        try:
            with suppress(OverBudget), self.forest.capped(_MOST_NODES):
                if rule in WHOLE_RULES:
                    skolemized = self.formula if self.rows is self._first_rows else None
                    action, places = self._rules.at_once(rule, skolemized, self._may_widen)
                else:
                    action, places = self._rules.at_variables(
                        rule, variables, self._fewest_literals
                    )
                for place in places:
                    if scenarios.steps > scenarios.allowance:
                        break
                    found += self._found_by(action, rule, place)
                    if self.is_refuted or (found and just_once):
                        break
        finally:  # An interrupted rule keeps what it did at earlier variables.
            scenarios.allowance = 1 << 62
            self.work += scenarios.steps - start + _STEPS_PER_LISTED_CLAUSE * len(self.rows)
            if rule == "copying":  # The rules need room for the copies, which are larger.
                vars(self).pop("_rules", None)
                self._fewest_literals = store.literals if found else self._fewest_literals
            if found:
                self._take_stock()
        return self._lost_since(before) if found and rule == "dependencies" else found

    def add(self, literals: list[int], scenario: Diagram) -> None:
        self._restrict(lambda: self.store.add(literals, self._number(scenario), 0))

    def assign(self, literal: int, scenario: Diagram) -> None:
        """Apart from the universals that are `fixed`, the variable must see the scenario."""
        self._restrict(lambda: self._assign(literal, scenario))

    def within_branch(self, scenario: Diagram) -> Diagram:
        for bit, value in self.fixed.items():
            scenario = self.forest.cofactor(scenario, bit, value)
        return scenario

    def best_split(self) -> int:
        """Choose as the engine does: a universal that all variables see, if there is one."""
        shared = seen_by_all(self.store)
        if shared:
            return self.forest.variables[most_read(self.store, shared)]
        return outermost_busy_variable(self.store)

    def branches(self, variable: int) -> list[tuple["Stepwise", Found]]:
        """Split on a universal that all variables see, or on one ground copy of an existential."""
        store, forest = self.store, self.forest
        universal = variable if variable in forest.variables else 0
        split = Split(self.status, universal, self.trail.copy(), store.variables())
        if universal:
            literals, where = (2 * variable + 1, 2 * variable), forest.true
        else:
            likelier, point = first_guess(store, variable)
            literals, where = (likelier, likelier ^ 1), forest.cube(store.seen_by(variable), point)
        kind = "fixed" if universal else "assigned"
        return [
            (self._branch(split, side, literal, where), Found(variable, kind, where, (literal,)))
            for side, literal in enumerate(literals)
        ]

    def expand(self) -> None:
        """Decide the formula as the engine does once its ground formula fits."""
        try:
            with self._aside():
                Grounding(self.store, Stats()).decide(Settings().batch_clauses)
                self.status.prove(self.trail.copy())
        except Refuted:
            self.status.refute()

    def winning_steps(self, ground: GroundExpansion, values: list[bool]) -> SymbolicUndos:
        """Return the trail of the Skolem functions with `values[k - 1]` for ground variable k."""
        with self._aside():
            define_by_tables(self.store, ground.ground_keys()[1:], np.array(values, dtype=np.bool_))
            return self.trail.copy()

    @cached_property
    def _rules(self) -> Rulebook:
        return Rulebook(self.store, self._order, self._blocks)

    def _found_by(self, action: Callable[[int], bool], rule: str, place: int) -> list[Found]:
        found, diagrams = list[Found](), self._scenarios.diagrams

        def listener(kind: str, scenario: int, literals: Literals, others: Literals = ()) -> None:
            found.append(Found(place, kind, diagrams[scenario], literals, others))

        self.trail.listener = listener
        try:
            changed = self._tentatively(lambda: action(place))
        finally:
            self.trail.listener = None
        if changed and not found:
            kind = "eliminated" if rule == "elimination" else "changed"
            found.append(Found(place, kind, self.forest.true, (2 * place,)))
        return found

    def _lost_since(self, before: Ints) -> list[Found]:
        """Group the variables by the universals that they have stopped seeing."""
        masks, groups = self._scenarios.sets.masks, dict[int, list[int]]()
        for variable, (old, new) in enumerate(zip(before, self._dependencies, strict=True)):
            if old != new:
                groups.setdefault(masks[old] ^ masks[new], []).append(2 * variable)
        return [
            Found(0, "independent", self.forest.true, tuple(literals), universals=lost)
            for lost, literals in groups.items()
        ]

    def _branch(self, split: Split, side: int, literal: int, where: Diagram) -> "Stepwise":
        branch = self.copy()
        branch.status = Status(split, side)
        if split.universal:
            bit, value = self.forest.variables.index(split.universal), not literal & 1
            branch.fixed = {**self.fixed, bit: value}
            branch._edit(lambda: fix_universal(branch.store, bit, value))
        else:
            branch._may_widen = False
            branch._edit(lambda: branch._assign(literal, where))
        return branch

    def _assign(self, literal: int, scenario: Diagram) -> None:
        Units(self.store, Settings()).assign(literal, self._number(scenario), 0)

    def _number(self, scenario: Diagram) -> int:
        scenario = self.within_branch(scenario)
        return self._scenarios.number(scenario, self.forest.support(scenario))

    def _restrict(self, action: Callable[[], object]) -> None:
        """Make a change that need not keep the truth value, and so forget what was known of it."""
        if not self.is_refuted:
            self.status = Status(self.status.split, self.status.side, is_restricted=True)
            self._may_widen = False
            self._edit(action)

    def _edit(self, action: Callable[[], object]) -> None:
        self._tentatively(action)
        self._fewest_literals = self.store.literals
        self.work = 0
        self._take_stock()

    def _tentatively(self, action: Callable[[], object]) -> bool:
        """An action that is cut short, also by Ctrl-C, must not leave half of its changes."""
        self.store.checkpoint()
        try:
            changed = action()
        except Refuted:
            changed = self.is_refuted = True
        except BaseException:
            self.store.rollback()
            raise
        self.store.release()
        return bool(changed)

    @contextmanager
    def _aside(self) -> Iterator[None]:
        steps = len(self.trail)
        try:
            yield
        finally:
            self.trail.truncate(steps)

    def _take_stock(self) -> None:
        store, diagrams, masks = self.store, self._scenarios.diagrams, self._scenarios.sets.masks
        self._dependencies: Ints = store.dependencies
        if self.is_refuted:
            self.rows = [Row((), self.forest.true, 0)]
            self.status.refute()
            return
        self.rows = [
            Row(store.literals_of(c), diagrams[store.scenario[c]], masks[store.sees[c]])
            for c in store.listed()
        ]
        if not self.rows:
            self.status.prove(self.trail.copy())


def _engine_order(formula: Pcnf) -> list[int]:
    kept = np.union1d([0], np.abs(formula.literals))
    dense = compacted(formula).formula
    order = smoothed(dense, variable_order(recover(dense), dense.variable_count))
    unused = np.setdiff1d(np.arange(len(formula.levels)), kept)
    return [*kept[order].tolist(), *unused.tolist()]
