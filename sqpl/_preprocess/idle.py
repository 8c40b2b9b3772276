"""Remove the clauses that some existentials can satisfy whatever the other variables do.

Rules: remove the clauses that an autarky satisfies, and those of the gates that no constraint
reads. Both leave every other gate whole.

Soundness: those existentials are in no other clause, so their Skolem functions can be the autarky's
constants, or the gates. Herbrand functions that falsify a clause that is left still do.

Source: Kullmann and Shukla, "Autarkies for DQCNF" (FMCAD 2019).
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from sqpl._containers.arrays import Mask
from sqpl._formula.pcnf import Pcnf
from sqpl._preprocess.autarky import AutarkySearch
from sqpl._steps.outcome import Chain, Qbf, Reduced, Verdict
from sqpl._steps.task import Stats
from sqpl._structure.building import built, read_through
from sqpl._structure.patterns import Gates

if TYPE_CHECKING:
    from sqpl._structure.gates import Recovery

_ROW = "idle clauses"
_PATIENCE = 128
_BASE_STEPS = 300_000
_STEPS_PER_LITERAL = 20
# Fewer idle clauses cost an engine less than a copy of the formula would.
_FEWEST_CLAUSES = 256
_AUTARKY_SHARE = 0.01
_UNREAD_SHARE = 0.25  # Most engines ignore such gates anyway.


def without_autarky(formula: Qbf, stats: Stats) -> Reduced[Pcnf]:
    """It takes cleaned clauses. The result has the same variables, and may be the same object."""
    assert isinstance(formula, Pcnf)
    if formula.clause_count >= _FEWEST_CLAUSES:
        budget = _BASE_STEPS + _STEPS_PER_LITERAL * len(formula.literals)
        with stats.timed(_ROW):
            true, idle = AutarkySearch(formula, _PATIENCE, budget).found()
        if _are_many(idle, _AUTARKY_SHARE):
            stats.add(_ROW, autarky=int(idle.sum()))
            return Reduced(formula.with_clauses(~idle), _Constants(true))
    return Reduced(formula, Chain())


def without_unread_gates(formula: Pcnf, recovery: "Recovery", stats: Stats) -> Reduced[Pcnf]:
    """Like `without_autarky`, given the formula's own gates."""
    gates = recovery.gates
    is_read = np.ones(len(formula.levels), dtype=np.bool_)
    is_read[gates.variables] = False
    is_read[np.abs(recovery.constraints.literals)] = True
    is_read = read_through(gates, is_read)
    idle = formula.clauses_with(~is_read[np.abs(formula.literals)])
    if not _are_many(idle, _UNREAD_SHARE):
        return Reduced(formula, Chain())
    stats.add(_ROW, unread=int(idle.sum()))
    unread = gates.at(np.flatnonzero(~is_read[gates.variables]))
    return Reduced(formula.with_clauses(~idle), _Definitions(unread))


def _are_many(idle: Mask, share: float) -> bool:
    return bool(idle.sum() >= max(_FEWEST_CLAUSES, share * len(idle)))


@dataclass(frozen=True, eq=False)
class _Constants:
    """`true` has a flag for each literal, with those of variable v at `2 * v` and `2 * v + 1`."""

    true: Mask

    def __call__(self, verdict: Verdict) -> Verdict:
        functions = verdict.functions
        if verdict.value:
            positive, negative = self.true[::2], self.true[1::2]
            functions = np.where(positive | negative, positive, functions).tolist()
        return replace(verdict, functions=functions, proof=None)


@dataclass(frozen=True, eq=False)
class _Definitions:
    gates: Gates

    def __call__(self, verdict: Verdict) -> Verdict:
        functions = verdict.functions
        if verdict.value:
            functions = built(self.gates, verdict.aig, functions)
        return replace(verdict, functions=functions, proof=None)
