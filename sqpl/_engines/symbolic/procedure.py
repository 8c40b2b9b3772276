"""The decision procedure of §6: skolemize, shrink, then expand or split.

A formula that stays too large to expand first goes to the other methods, which take ever longer
turns. Expansion by classes tries it both as it was, with its gates whole, and as the rules left it.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count

from sqpl._bdd.order import ranks_of, smoothed
from sqpl._bdd.packages import new_forest
from sqpl._containers.arrays import to_ints
from sqpl._engines.symbolic.classes import Classes
from sqpl._engines.symbolic.ground import log_ground_size
from sqpl._engines.symbolic.methods import Methods
from sqpl._engines.symbolic.rules.gates import equate_gates
from sqpl._engines.symbolic.schedule import Layout
from sqpl._engines.symbolic.settings import Settings
from sqpl._engines.symbolic.skolemization import empty_store, skolemize
from sqpl._engines.symbolic.split import SplitSearch
from sqpl._engines.symbolic.store import Refuted, SymbolicClauses
from sqpl._engines.symbolic.walk import variable_order
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.outcome import Verdict
from sqpl._steps.task import Task
from sqpl._structure.gates import Recovery

_TURNS_BEFORE_FEW_SPLITS = 2
_EARLY_STEPS = 3_000_000
_EARLY_STEPS_PER_LITERAL = 400
_EARLY_NODES = 250_000
_FEW_UNIVERSALS = 12
_HELPFUL = 0.85
_MOST_SIFTED = 300


class Procedure:
    """A subclass says what the variables may depend on, and what a refutation gives."""

    def __init__(self, formula: Pcnf, recovery: Recovery, task: Task, settings: Settings) -> None:
        self.formula = formula
        self.recovery = recovery
        self.task = task
        self.settings = settings
        with task.stats.timed("variable order"):
            self._walk = variable_order(recovery, formula.variable_count)
            self.ranks = to_ints(ranks_of(self._walk))
        universal = formula.universal.tolist()
        # Smoothing takes long, and the scenarios of few universals are small in any order.
        order = self.order if sum(universal) > _FEW_UNIVERSALS else self._walk
        self.universals = [variable for variable in order if universal[variable]]
        self.outermost = 0
        self.blocks: list[int] = []
        self._first_size = 0, 0.0
        self._classes: dict[SymbolicClauses, Classes] = {}

    @cached_property
    def order(self) -> list[int]:
        with self.task.stats.timed("variable order"):
            return smoothed(self.formula, self._walk)

    def masks(self, narrow_gates: bool) -> list[int]:
        raise NotImplementedError

    def widen(self, store: SymbolicClauses) -> None:
        """Make the dependency sets fewer, where that is allowed."""

    def refutation(self, store: SymbolicClauses, refuted: Refuted) -> Verdict:
        raise NotImplementedError

    def quantified(self, turn: int, nodes: int) -> Verdict | None:
        return None

    def decomposed(self, nodes: int, sifts: bool) -> Verdict | None:
        return None

    def skolemized(self, narrow_gates: bool) -> SymbolicClauses:
        herbrand = self.settings.reversible and self.task.certify
        with self.task.stats.timed("skolemization"):
            masks = self.masks(narrow_gates and not herbrand)
            store = empty_store(new_forest(self.universals), masks, self.task.certify, herbrand)
            skolemize(self.formula, store)
        return store

    @cached_property
    def methods(self) -> Methods:
        store = self.skolemized(self.settings.narrow_gates)
        self._first_size = self._record_size("size at first", store)
        if self.settings.rules and self.settings.equal_gates:
            with self.task.stats.timed("equal gates"):
                self.task.stats.add("equal gates", applied=equate_gates(store, self.recovery))
        layout = Layout(self.ranks, self.outermost, self.blocks)
        return Methods(store, layout, self.settings, self.task)

    def decided(self) -> Verdict:
        return next(filter(None, self.turns()))

    def turns(self) -> Iterator[Verdict | None]:
        """Yield the outcome of each turn. Nobody may ask for more after a verdict."""
        settings = self.settings
        if verdict := self._at_first_sight():
            yield verdict
        methods = self.methods
        for turn in count():
            steps = settings.turn_growth**turn * settings.rule_steps
            if not methods.has_stalled and (verdict := self.by_rules(steps)):
                yield verdict
            if methods.fits(math.inf if turn and methods.has_stalled else settings.medium_ground):
                yield from self._expansion_turns(turn)
            if turn == 0 and (verdict := self.by_bounds()):
                yield verdict
            if self._is_time_to_split(turn):
                yield self._finally("splits", SplitSearch(methods).decide)
            yield self._turn(turn, self._rules_have_helped())

    def by_rules(self, steps: int) -> Verdict | None:
        store = self.methods.store
        self._classes.pop(store, None)
        # Sifting can take seconds, so it is for rules that made progress before they ran out.
        forest = store.scenarios.forest
        forest.sift(len(forest.variables) <= _MOST_SIFTED and self._rules_have_helped())

        def is_emptied() -> bool:
            self.methods.shrink(steps, grow=True)
            return store.clauses == 0

        verdict = self._tried("rules", store, is_emptied)
        forest.sift(False)
        self._record_size("size after rules", store)
        return verdict

    def by_expansion(self) -> Verdict:
        return self._finally("expansion", self.methods.expand)

    def _at_first_sight(self) -> Verdict | None:
        """Small diagrams or a few samples decide many formulas that would keep the rules busy."""
        settings = self.settings
        if not settings.early_turn or len(self.universals) <= _FEW_UNIVERSALS:
            return None
        nodes = min(_EARLY_NODES, settings.quantification_nodes) * settings.elimination
        if verdict := self.decomposed(nodes, sifts=False):
            return verdict
        steps = _EARLY_STEPS + _EARLY_STEPS_PER_LITERAL * len(self.formula.literals)
        steps = min(steps, settings.class_steps // 4)
        if settings.reversible or not (settings.expansion and steps):
            return None
        return self._by_classes("classes", self._unchanged, steps)

    def _expansion_turns(self, first: int) -> Iterator[Verdict | None]:
        """A formula that only the rules made fit may still be easier for another method."""
        settings, store = self.settings, self.methods.store
        budgets = (settings.sat_conflicts * settings.turn_growth**turn for turn in count(first))
        pauses = self.methods.expansion_turns(budgets)
        for turn in count(first):
            verdict = self._tried("expansion", store, lambda: next(pauses, True))
            if not verdict and self._first_size[1] > math.log2(settings.medium_ground):
                verdict = self._turn(turn, after_rules=False)
            yield verdict

    def by_bounds(self) -> Verdict | None:
        return self._tried("bounds", self.methods.store, self.methods.is_bounded)

    def _is_time_to_split(self, turn: int) -> bool:
        methods, settings = self.methods, self.settings
        if methods.fits():
            return False
        # Splits give no Herbrand functions, and expansion by classes is complete too.
        if methods.store.reduces and settings.expansion and settings.class_steps:
            return False
        return turn >= settings.turns or (
            turn >= _TURNS_BEFORE_FEW_SPLITS
            and log_ground_size(methods.store) <= settings.split_log_ground
        )

    def _finally(self, name: str, method: Callable[[], None]) -> Verdict:
        verdict = self._tried(name, self.methods.store, method)
        assert verdict is not None
        return verdict

    @cached_property
    def _unchanged(self) -> SymbolicClauses:
        return self.skolemized(narrow_gates=False)

    def _turn(self, turn: int, after_rules: bool) -> Verdict | None:
        settings = self.settings
        factor = settings.turn_growth**turn
        if settings.expansion and settings.class_steps:
            stores = {"classes": self._unchanged}
            if after_rules:
                stores["rules and classes"] = self.methods.store
            steps = factor * settings.class_steps // len(stores)
            for name, store in stores.items():
                if verdict := self._by_classes(name, store, steps):
                    return verdict
        return self.quantified(turn, factor * settings.quantification_nodes)

    def _rules_have_helped(self) -> bool:
        store = self.methods.store
        literals, log_ground = self._first_size
        return (
            store.literals < _HELPFUL * literals or log_ground_size(store) < _HELPFUL * log_ground
        )

    def _by_classes(self, name: str, store: SymbolicClauses, steps: int) -> Verdict | None:
        with self.task.stats.timed(name):
            if store not in self._classes:
                store.checkpoint()
                self.widen(store)
                ranks = self.ranks if store is self._unchanged else self.methods.layout.ranks
                self._classes[store] = Classes(store, ranks, self.task.stats)
                store.rollback()
            return self._tried(name, store, lambda: self._classes[store].run(steps))

    def _tried(
        self, name: str, store: SymbolicClauses, method: Callable[[], bool | None]
    ) -> Verdict | None:
        """A method returns False if it leaves the formula open."""
        try:
            if method() is False:
                return None
            with self.task.stats.timed("functions"):
                verdict = store.trail.replay()(Verdict.blank(self.formula, True, self.task.certify))
        except Refuted as refuted:
            with self.task.stats.timed("functions"):
                verdict = self.refutation(store, refuted)
        self.task.stats.add("decided by", **{name: 1})
        return verdict

    def _record_size(self, row: str, store: SymbolicClauses) -> tuple[int, float]:
        sizes, log = {"clauses": store.clauses, "literals": store.literals}, log_ground_size(store)
        self.task.stats.set(row, **sizes, **{"log2 of ground literals": log})
        return store.literals, log
