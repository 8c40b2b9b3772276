"""Decide whether clauses over the nodes of a graph can be false, or can all be true."""

from dataclasses import dataclass

import numpy as np

from sqpl._checker.tseitin import Tseitin
from sqpl._checker.windows import Windows
from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._sat.solver import Sat

# Most clauses follow by propagation, where MiniSat's calls are cheaper than CaDiCaL's.
_EASY_CONFLICTS = 200
_MOST_HARD_CLAUSES = 20
_MOST_FAILURES = 100


@dataclass(frozen=True)
class Counterexample:
    """A value for each input, and the position of a clause that they falsify, if one was sought."""

    inputs: list[bool]
    clause: int = -1


@dataclass(frozen=True)
class Premise:
    """Clauses that are given, and pairs of literals that they may well make equal."""

    clauses: list[list[int]]
    pairs: list[tuple[int, int]]


def satisfy(aig: Aig, clauses: list[list[int]]) -> Counterexample | None:
    """Find inputs that make every clause true."""
    encoder = Tseitin(aig, Sat())
    _add_all(encoder, clauses)
    return Counterexample(encoder.inputs()) if encoder.sat.solve() else None


def falsify(
    aig: Aig, clauses: list[list[int]], premise: Premise | None = None
) -> Counterexample | None:
    """Find inputs that make some clause false, and all those of the premise true."""
    # Lower gates first, so that each proved clause is a lemma for those above it.
    order = sorted(range(len(clauses)), key=lambda index: max(clauses[index], default=0))
    order = [index for index in order if not _is_tautology(clauses[index])]
    easy, windows = Tseitin(aig, Sat("minisat")), Windows(aig)
    is_local = list(map(windows.proves, clauses))
    known = [clauses[index] for index in order if is_local[index]]
    order = [index for index in order if not is_local[index]]
    if not order:
        return None
    known += premise.clauses if premise else []
    _add_all(easy, known)
    hard = _left_by(easy, clauses, order, known)
    if premise and isinstance(hard, list) and hard:
        known += _equalities(easy, premise.pairs)
        hard = _left_by(easy, clauses, hard, known)
    if isinstance(hard, Counterexample):
        return hard
    strong = Tseitin(aig, Sat())
    _add_all(strong, known if hard else [])
    for index in hard:
        if _can_be_false(strong, clauses[index], None):
            return Counterexample(strong.inputs(), index)
    return None


def _add_all(encoder: Tseitin, clauses: list[list[int]]) -> None:
    for clause in clauses:
        encoder.sat.add(encoder.clause(clause or [FALSE]))


def _left_by(
    encoder: Tseitin, clauses: list[list[int]], order: list[int], known: list[list[int]]
) -> list[int] | Counterexample:
    """Add the clauses that are easy to prove to `known`, and return the others' positions."""
    hard: list[int] = []
    for index in order:
        answer = None
        if len(hard) < _MOST_HARD_CLAUSES:
            answer = _can_be_false(encoder, clauses[index], _EASY_CONFLICTS)
        if answer:
            return Counterexample(encoder.inputs(), index)
        if answer is None:
            hard.append(index)
        else:
            known.append(clauses[index])
    return hard


def _equalities(encoder: Tseitin, pairs: list[tuple[int, int]]) -> list[list[int]]:
    """Return the implications within pairs that are easy to prove. A model refutes many at once."""
    known, random = [], np.random.default_rng(0)
    halves = [[one ^ sign, other ^ sign ^ 1] for one, other in pairs for sign in (0, 1)]
    halves.sort(key=max)
    literals = np.array([encoder.clause(half) for half in halves], dtype=np.int32).reshape(-1, 2)
    is_open, failures = np.ones(len(halves), dtype=np.bool_), 0
    for index, half in enumerate(halves):
        if is_open[index] and failures < _MOST_FAILURES:
            answer = _can_be_false(encoder, half, _EASY_CONFLICTS)
            failures += answer is not False
            if answer:
                model = np.array(encoder.sat.model())
                is_open &= (model[np.abs(literals) - 1] == literals).any(axis=1)
                encoder.sat.prefer((model * random.choice([-1, 1], len(model))).tolist())
            elif answer is False:
                known.append(half)
    return known


def _can_be_false(encoder: Tseitin, literals: list[int], conflicts: int | None) -> bool | None:
    clause = encoder.clause(literals)
    negation = [-literal for literal in clause]
    sat = encoder.sat
    answer = sat.solve(negation) if conflicts is None else sat.solve_within(conflicts, negation)
    if answer is False:
        sat.add(clause)
    return answer


def _is_tautology(clause: list[int]) -> bool:
    literals = {FALSE, *clause}
    return TRUE in literals or any(literal ^ 1 in literals for literal in literals)
