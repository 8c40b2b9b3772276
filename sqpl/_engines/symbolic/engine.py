"""The symbolic engine under a prefix."""

import math
from collections import deque
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from sqpl._bdd.builder import BddBuilder
from sqpl._bdd.forest import SIFT_FROM_NODES, HugeUnion, bits_of
from sqpl._bdd.packages import new_forest, with_room_for
from sqpl._engines.symbolic.decomposition import decomposition_order
from sqpl._engines.symbolic.handover import hand_over, prenex_clauses
from sqpl._engines.symbolic.herbrand import reconstruction
from sqpl._engines.symbolic.procedure import Procedure
from sqpl._engines.symbolic.quantification import quantify
from sqpl._engines.symbolic.scopes import (
    Scopes,
    block_masks,
    dependency_masks,
    masks_before,
    outermost_mask,
    scopes_of,
)
from sqpl._engines.symbolic.separation import separated
from sqpl._engines.symbolic.settings import Settings
from sqpl._engines.symbolic.store import Refuted, SymbolicClauses
from sqpl._evidence.expansions import herbrand_functions, refutation
from sqpl._formula.aig import TRUE, Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.outcome import Chain, Reduced, Verdict
from sqpl._steps.preparation import compacted, trivial_verdict
from sqpl._steps.task import Task
from sqpl._structure.components import independent_parts, joined
from sqpl._structure.encoding import encoded
from sqpl._structure.gates import recover
from sqpl._structure.recovered import RecoveredCircuit

# One operation can multiply the sizes of its operands, so stop well before the budget is spent.
_LARGEST_SHARE = 15
_MOST_READERS = 4  # The parts that read one universal, on average.
_NODES_PER_LITERAL = 50  # About what the search for a decomposition costs.


def solve(formula: Pcnf | Circuit, task: Task, settings: Settings) -> Verdict | Reduced[Pcnf]:
    if isinstance(formula, Pcnf):
        return _outcome(formula, {}, task, settings)
    # The rules need clauses. Recovering their gates again, in place of the circuit's own, also
    # finds the variables that its conjuncts define, which can make the diagrams ten times smaller.
    encoding = encoded(formula)
    clauses = encoding.formula.cleaned()
    if verdict := trivial_verdict(clauses, task.certify):
        return encoding.undo(verdict)
    start = compacted(clauses)
    scopes = scopes_of(formula.tree, np.unique(np.abs(clauses.literals)).tolist())
    outcome = _outcome(start.formula, scopes, task, replace(settings, hand_over=False))
    assert isinstance(outcome, Verdict)
    return encoding.undo(start.undo(outcome))


def _outcome(
    formula: Pcnf, scopes: Scopes, task: Task, settings: Settings
) -> Verdict | Reduced[Pcnf]:
    def outcome_of(clauses: Pcnf) -> Verdict | Reduced[Pcnf]:
        return with_room_for(
            clauses.variable_count, lambda: _by_parts(clauses, scopes, task, settings)
        )

    with suppress(HugeUnion):
        return outcome_of(formula)
    start = separated(formula)
    outcome = outcome_of(start.formula)
    if isinstance(outcome, Verdict):
        return start.undo(outcome)
    return Reduced(outcome.formula, Chain((start.undo, outcome.undo)))


def _by_parts(
    formula: Pcnf, scopes: Scopes, task: Task, settings: Settings
) -> Verdict | Reduced[Pcnf]:
    """The parts take turns, so that a hard one does not hide a false one."""
    most = 1 if scopes or settings.hand_over else settings.most_parts
    found = independent_parts(formula, most, settings.fewest_part_clauses)
    parts = list(map(compacted, reversed(found))) if len(found) > 1 else []
    # Parts that read the same universals would each order them, and build the same scenarios.
    read = sum(int(part.formula.universal.sum()) for part in parts)
    if not parts or read > _MOST_READERS * int(formula.universal.sum()):
        return _Prenex(formula, scopes, task, settings).outcome()
    task.stats.set("parts", found=len(parts))
    waiting = deque(
        (part.undo, _Prenex(part.formula, {}, task, settings).turns()) for part in parts
    )
    verdicts = []
    while waiting:
        undo, turns = waiting.popleft()
        verdict = next(turns)
        if verdict is None:
            waiting.append((undo, turns))
        elif verdict.value:
            verdicts.append(undo(verdict))
        else:
            return undo(verdict)
    return joined(formula, verdicts)


class _Prenex(Procedure):
    def __init__(self, formula: Pcnf, scopes: Scopes, task: Task, settings: Settings) -> None:
        super().__init__(formula, recover(formula), task, settings)
        self._levels: list[int] = formula.levels.tolist()
        self._scopes = {} if settings.reversible else scopes
        self.outermost = outermost_mask(self._levels, self.universals)
        self._before = list(dict.fromkeys(masks_before(self._levels, self.universals)))
        if settings.copying and not (settings.reversible or settings.hand_over):
            blocks = block_masks(self._levels, self.universals)
            self.blocks = [block for block in blocks if block != self.outermost]

    def outcome(self) -> Verdict | Reduced[Pcnf]:
        settings = self.settings
        if not settings.hand_over:
            return self.decided()
        if verdict := self.by_rules(settings.turn_growth * settings.rule_steps):
            return verdict
        if self.methods.fits():
            return self.by_expansion()
        return (
            self.by_bounds()
            or self.quantified(0, settings.quantification_nodes)
            or hand_over(self.formula, self.methods.store)
        )

    def masks(self, narrow_gates: bool) -> list[int]:
        gates = self.recovery.gates.listed() if narrow_gates else []
        return dependency_masks(self._levels, self.universals, gates, self._scopes)

    def widen(self, store: SymbolicClauses) -> None:
        """Let each variable see whole blocks, as when the formula is handed over."""
        store.map_dependencies(
            lambda mask: next(m for m in self._before if not (mask | self.outermost) & ~m)
        )

    def refutation(self, store: SymbolicClauses, refuted: Refuted) -> Verdict:
        formula, universals = self.formula, self.universals
        true = [universals[bit] for bit in bits_of(refuted.point)]
        verdict = Verdict.first_block_refutes(formula, true, self.task.certify)
        if verdict.certified or not store.reduces or refuted.plays == ():
            return verdict
        plays = [
            [universals[bit] for bit in bits_of(play)]
            for play in refuted.plays or ()
            if not (play ^ refuted.point) & self.outermost
        ]
        if len(plays) > self.settings.most_plays:
            return verdict
        verdict = Verdict.blank(formula, False, certified=True)
        if refuted.plays is None:
            for variable in true:
                verdict.functions[variable] = TRUE
        else:
            left = prenex_clauses(formula, store)
            rest = herbrand_functions(left, refutation(left, plays))
            kept = rest.functions[: len(formula.levels)]
            verdict.functions = verdict.aig.copy_from(rest.aig, kept, verdict.functions)
        return reconstruction(store, formula.levels, refuted.reason)(verdict)

    def quantified(self, turn: int, nodes: int) -> Verdict | None:
        """Try the order and its reverse. From the second turn it may change, which is slow."""
        if not nodes or not self.settings.elimination:
            return None
        attempt = partial(self._quantify, "quantification", self._circuit, nodes=nodes)
        forward = partial(attempt, self.order, sifts=turn > 0)
        backward = partial(attempt, self.order[::-1], sifts=False, absorbs=True)
        found = (backward() or forward()) if turn else (forward() or backward())
        return found or self.decomposed(nodes, sifts=turn > 0)

    def decomposed(self, nodes: int, sifts: bool) -> Verdict | None:
        if len(self.formula.literals) * _NODES_PER_LITERAL > nodes or not self._decomposition:
            return None
        attempt = partial(self._quantify, "decomposition", order=self._decomposition, nodes=nodes)
        # As clauses, gates keep to their bags. As diagrams they are fewer, but can span the tree.
        return attempt(self._clauses, sifts=sifts) or attempt(self._circuit, sifts=False)

    def _quantify(
        self,
        name: str,
        circuit: RecoveredCircuit,
        order: list[int],
        nodes: int,
        sifts: bool,
        absorbs: bool = False,
    ) -> Verdict | None:
        stats = self.task.stats
        with stats.timed(name):
            read = circuit.aig.cone(circuit.conjuncts())
            forest = new_forest([variable for variable in order if read[variable]], nodes)
            sift_from = SIFT_FROM_NODES if sifts else math.inf
            builder = BddBuilder(forest, nodes, nodes // _LARGEST_SHARE, stats, sift_from)
            verdict = quantify(self.formula, circuit, builder, self.task.certify, absorbs)
        if verdict:
            stats.add("decided by", **{name: 1})
        return verdict

    @cached_property
    def _decomposition(self) -> list[int]:
        """Its order of the variables, or nothing if it is too wide."""
        with self.task.stats.timed("decomposition"):
            found = decomposition_order(self.formula, self.settings.widest_bag)
        if found is None:
            return []
        self.task.stats.set("decomposition", width=found[1])
        return found[0]

    @cached_property
    def _clauses(self) -> RecoveredCircuit:
        return RecoveredCircuit.behind(self.formula, Aig(self.formula.variable_count), gates=False)

    @cached_property
    def _circuit(self) -> RecoveredCircuit:
        return RecoveredCircuit.of(self.formula, self.recovery, Aig(self.formula.variable_count))
