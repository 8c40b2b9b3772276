"""The rules that take linear time, for large formulas that are easy.

They keep Skolem functions, Herbrand functions and the first move, and load no SAT solver.
"""

from functools import partial

import numpy as np

from sqpl._formula.pcnf import Pcnf
from sqpl._preprocess.blocked_queue import BlockedQueue
from sqpl._preprocess.equivalences import Equivalences
from sqpl._preprocess.hashing import HashedGates
from sqpl._preprocess.idle import without_autarky, without_unread_gates
from sqpl._preprocess.settings import Settings
from sqpl._preprocess.store import Store
from sqpl._preprocess.undo import snapshot
from sqpl._preprocess.units import Units
from sqpl._steps.outcome import Chain, Qbf, Reduced, Verdict, size_of
from sqpl._steps.preparation import Renumbering, prepared_as, then, trivial_verdict
from sqpl._steps.task import Task
from sqpl._structure.forms import clauses_of
from sqpl._structure.gates import recover
from sqpl._structure.patterns import Gates
from sqpl._structure.shuffling import rearranged

ROW = "linear rules"
_FEWEST_NODES = 20_000  # The engines are quick enough on a smaller circuit.
_CACHED_LITERALS = 300_000  # The order of a smaller formula hardly affects the time.
_BASE_STEPS = 100_000
_STEPS_PER_LITERAL = 60
# The share of the literals that may be left, for a smaller formula to be handed on. Blocked
# clauses break gates, and engines like those whole, unless the size itself is the trouble.
_LARGE_LITERALS = 1_500_000
_SHARE_AFTER_BLOCKING = 0.5
_SHARE_AFTER_MERGING = 0.8


def solve(formula: Qbf, task: Task) -> Verdict | Reduced[Qbf]:
    """Decide a prepared formula, or return a much smaller prepared one, or else the same object."""
    with task.stats.timed(ROW):
        if isinstance(formula, Pcnf) or formula.aig.size > _FEWEST_NODES:
            start = prepared_as(clauses_of, formula, task.certify)
            if isinstance(start, Verdict):
                return start
            outcome = then(start, partial(_simplified, task), task.certify)
            if isinstance(formula, Pcnf):
                outcome = then(outcome, partial(_without_unread_gates, task), task.certify)
            if isinstance(outcome, Verdict):
                return outcome
            if isinstance(formula, Pcnf) or size_of(start.formula) > _LARGE_LITERALS:
                return (
                    outcome if outcome.formula is not start.formula else Reduced(formula, Chain())
                )
        return Reduced(formula, Chain())


def _simplified(task: Task, formula: Qbf) -> Verdict | Reduced[Qbf]:
    assert isinstance(formula, Pcnf)
    hashed = HashedGates(formula, recover(formula))
    if verdict := hashed.verdict(task):
        return verdict
    merged = hashed.merged()
    del hashed
    if verdict := trivial_verdict(merged.formula, task.certify):
        return merged.undo(verdict)
    ordered = Reduced(merged.formula, Chain())
    if len(merged.formula.literals) > _CACHED_LITERALS:
        ordered = _in_gate_order(merged.formula, recover(formula).gates)
    store, size = Store(ordered.formula, task.certify), len(formula.literals)
    thin(store, task)
    if is_worth_handing_on(store, size):
        smaller, undo = snapshot(store, ordered.formula.levels)
        return Reduced(smaller, Chain((merged.undo, ordered.undo, undo)))
    if len(merged.formula.literals) <= _SHARE_AFTER_MERGING * size:
        return merged
    return Reduced(formula, Chain())


def _without_unread_gates(task: Task, formula: Qbf) -> Verdict | Reduced[Qbf]:
    """Such gates may also have hidden an autarky of their inputs."""
    assert isinstance(formula, Pcnf)
    smaller = without_unread_gates(formula, recover(formula), task.stats)
    if smaller.formula is formula:
        return smaller
    return then(smaller, partial(without_autarky, stats=task.stats), task.certify)


def _in_gate_order(formula: Pcnf, gates: Gates) -> Reduced[Pcnf]:
    """Put each gate's variable and clauses near those of its inputs, to spare cache misses."""
    ranks = np.zeros(len(formula.levels), dtype=np.int32)
    ranks[gates.variables] = np.arange(1, len(gates.outputs) + 1)
    former = np.argsort(ranks, kind="stable")
    last_gates = np.maximum.reduceat(ranks[np.abs(formula.literals)], formula.starts[:-1])
    ordered = rearranged(formula, former, np.argsort(last_gates, kind="stable"))
    return Reduced(ordered, Renumbering(formula.levels, former))


def is_worth_handing_on(store: Store, size: int) -> bool:
    """Say whether engines should get what `thin` has left of `size` literals."""
    is_relief = size > _LARGE_LITERALS and store.literals <= _SHARE_AFTER_BLOCKING * size
    return store.refuted or not store.clauses or is_relief


def thin(store: Store, task: Task) -> None:
    """Apply units, pure literals, blocked clauses and, once, equivalent literals."""
    settings = Settings()
    units = Units(store, settings)
    blocked, equivalences = BlockedQueue(store, settings, units), Equivalences(store)
    blocked.budget = equivalences.budget = _BASE_STEPS + _STEPS_PER_LITERAL * store.literals
    blocked.run()
    if store.clauses and not store.refuted:
        equivalences.run()
        blocked.run()
    task.stats.add(ROW, units=units.found, blocked=blocked.found, equal=equivalences.found)
