"""The split search with backjumping (Thm. 5.4, Algorithm 2), for what does not expand.

Rule: solve independent components apart. Split on a universal that every variable of a component
sees: both halves must be true. Failing that, split on one ground variable: either half will do.

Backjumping: each clause carries the ground decisions that it rests on. A refutation that does not
rest on the latest one refutes its other branch too.
"""

from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from sqpl._bdd.forest import bits_of
from sqpl._engines.symbolic.grounding import seen_by_all
from sqpl._engines.symbolic.methods import Methods
from sqpl._engines.symbolic.rules.units import Units
from sqpl._engines.symbolic.store import Refuted, SymbolicClauses

# A node of the search. It yields its children, and a child's `Refuted` is thrown into it.
Node: TypeAlias = Generator["Node", None, None]


class SplitSearch:
    """Every branch works on the one store, which a rollback restores."""

    def __init__(self, methods: Methods) -> None:
        self._methods = methods
        self._store = methods.store
        self._stats = methods.task.stats

    def decide(self) -> None:
        """Complete the trail of a shrunk formula, or raise `Refuted`."""
        stack = [self._components()]
        # Not the exception itself: its traceback would form a cycle that outlives the forest.
        refutation: tuple[int, int] | None = None
        while stack:
            try:
                node = stack[-1]
                stack.append(node.throw(Refuted(*refutation)) if refutation else next(node))
                refutation = None
            except StopIteration:
                stack.pop()
                refutation = None
            except Refuted as refuted:
                stack.pop()
                refutation = refuted.point, refuted.reason
        if refutation:
            raise Refuted(*refutation, plays=())

    @contextmanager
    def _branch(self, variables: list[int]) -> Iterator[dict[int, int]]:
        """Take back what happens inside, and give the functions that it found for `variables`.

        Each branch is undone alone. A variable can see less in one than in another, and a function
        that reads it there must not read the other's inputs through it.
        """
        store = self._store
        start = len(store.trail)
        functions: dict[int, int] = {}
        store.checkpoint()
        try:
            yield functions
            functions |= store.trail.functions_since(start, variables)
        finally:
            store.rollback()

    def _shrink(self) -> None:
        self._methods.shrink(self._methods.settings.rule_steps, grow=False)

    def _define(self, functions: dict[int, int]) -> None:
        for variable, function in functions.items():
            if self._store.wants_steps(2 * variable):
                self._store.trail.define(variable, function)

    def _components(self) -> Node:
        store, methods = self._store, self._methods
        parts = [store.listed()] if methods.fits() else store.parts(store.variables())
        if len(parts) == 1:
            yield self._component()
            return
        for part in sorted(parts, key=len):
            variables = {literal >> 1 for clause in part for literal in store.literals_of(clause)}
            with self._branch(sorted(variables)) as functions:
                for clause in set(store.listed()).difference(part):
                    store.change(clause, 0)
                yield self._component()
            self._define(functions)

    def _component(self) -> Node:
        methods = self._methods
        if methods.fits():
            methods.expand()
        elif not methods.is_bounded():
            shared = seen_by_all(self._store)
            yield self._split_universal(shared) if shared else self._split_ground()

    def _split_universal(self, shared: int) -> Node:
        store, scenarios = self._store, self._store.scenarios
        bit = most_read(store, shared)
        variables, halves = store.variables(), []
        self._stats.add("split", universal=1)
        for value in False, True:
            try:
                with self._branch(variables) as functions:
                    fix_universal(store, bit, value)
                    self._shrink()
                    yield self._components()
            except Refuted as refuted:
                raise Refuted(refuted.point | value << bit, refuted.reason) from None
            halves.append(functions)
        low, high = halves
        universal = 2 * scenarios.forest.variables[bit]
        self._define({v: store.trail.aig.ite(universal, high[v], low[v]) for v in variables})

    def _split_ground(self) -> Node:
        store = self._store
        variables = store.variables()
        variable = outermost_busy_variable(store)
        likelier, point = first_guess(store, variable)
        decision, reasons = store.reasons.event(), set()
        self._stats.add("split", ground=1)
        for literal in likelier, likelier ^ 1:
            try:
                with self._branch(variables) as functions:
                    where = store.scenarios.cube(store.seen_by(variable), point)
                    Units(store, self._methods.settings).assign(literal, where, decision)
                    self._shrink()
                    yield self._components()
            except Refuted as refuted:
                events = store.reasons.events(refuted.reason)
                if decision not in events:
                    self._stats.add("split", backjumps=literal == likelier)
                    raise
                reasons.update(events)
            else:
                self._define(functions)
                return
        reason = 0
        for event in reasons - {decision}:
            reason = store.reasons.joined(reason, event)
        raise Refuted(0, reason)


def most_read(store: SymbolicClauses, universals: int) -> int:
    """Return the bit of the mask that the scenarios of the most clauses read."""
    reads, weights = store.scenarios.reads, Counter[int]()
    for scenario, count in Counter(store.scenario[c] for c in store.listed()).items():
        weights.update(dict.fromkeys(bits_of(reads[scenario >> 1] & universals), count))
    return max(bits_of(universals), key=weights.__getitem__)


def fix_universal(store: SymbolicClauses, bit: int, value: bool) -> None:
    for clause in store.listed():
        store.change(clause, store.scenarios.cofactor(store.scenario[clause], bit, value))
    store.map_dependencies(lambda mask: mask & ~(1 << bit))


def outermost_busy_variable(store: SymbolicClauses) -> int:
    """Of the variables that see least, return the one with the most resolvents."""
    count = store.count
    return min(
        store.variables(),
        key=lambda v: (store.seen_by(v).bit_count(), -count[2 * v] * count[2 * v + 1]),
    )


def first_guess(store: SymbolicClauses, variable: int) -> tuple[int, int]:
    """Return the variable's more frequent literal, and a point at which a clause has that."""
    likelier = 2 * variable + (store.count[2 * variable] < store.count[2 * variable + 1])
    clause = next(c for c in store.listed() if likelier in store.literals_of(c))
    return likelier, store.scenarios.forest.point(store.scenarios.diagrams[store.scenario[clause]])
