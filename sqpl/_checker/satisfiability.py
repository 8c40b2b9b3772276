"""Find inputs of a graph that make clauses over its nodes true.

A SAT solver and decision diagrams share the time equally. The strategy of a game is a large circuit
over few inputs, which takes the solver minutes and the diagrams a second.
"""

from collections.abc import Iterator, Sequence
from time import process_time
from typing import NamedTuple

from sqpl._checker.diagrams import Evaluation, by_depth, by_prefix
from sqpl._checker.tseitin import Tseitin
from sqpl._checker.windows import Windows
from sqpl._containers.arrays import Ints, filled
from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._pysat import Cadical300, solve

Clauses = list[list[int]]

_FIRST_CONFLICTS = 1000
_SMALL_GRAPH = 20_000
_SECONDS_PER_NODE = 5e-6
_STEPS_PER_TURN = 1 << 20
_MOST_DIAGRAM_INPUTS = 600  # Diagrams recurse once for each.


class _Answer(NamedTuple):
    true_inputs: list[int] | None


# A search yields None while it works. It may end without an answer.
_Search = Iterator[_Answer | None]


def satisfy(aig: Aig, clauses: Clauses, levels: Sequence[int]) -> Ints | None:
    """Return 0 or 1 for every node, or None if there is no way. `levels` are the inputs' blocks."""
    clauses = open_clauses(aig, clauses)
    spent = dict.fromkeys(_searches(aig, clauses, levels), 0.0)
    # The solver's first turn cannot be cut short, so on a large graph it waits.
    spent[next(iter(spent))] = max(0, aig.size - _SMALL_GRAPH) * _SECONDS_PER_NODE
    answer = None
    while answer is None:
        search, start = min(spent, key=spent.__getitem__), process_time()
        try:
            answer = next(search)
            spent[search] += process_time() - start
        except StopIteration:
            del spent[search]
    if answer.true_inputs is None:
        return None
    values = filled(aig.size)
    for node in answer.true_inputs:
        values[node] = 1
    aig.evaluate(values)
    return values


def holds(values: Ints, literal: int) -> bool:
    return values[literal >> 1] != literal & 1


def some_false(aig: Aig, clauses: Clauses) -> list[int]:
    """Return the clause which says that one of these is false."""
    return [aig.any_of(clause) ^ 1 for clause in open_clauses(aig, clauses)]


def open_clauses(aig: Aig, clauses: Clauses) -> Clauses:
    """Leave out clauses that are plainly true at every input."""
    windows = Windows(aig)
    return [clause for clause in clauses if TRUE not in clause and not windows.proves(clause)]


def _searches(aig: Aig, clauses: Clauses, levels: Sequence[int]) -> list[_Search]:
    return [_by_sat(aig, clauses), *(_by_diagrams(aig, clauses, each) for each in (levels, None))]


def _by_sat(aig: Aig, clauses: Clauses) -> _Search:
    with Cadical300() as solver:
        encoder = Tseitin(aig, solver.add_clause)
        for clause in clauses:
            solver.add_clause(encoder.clause(clause or [FALSE]))
        conflicts = _FIRST_CONFLICTS
        while True:
            answer = solve(solver, conflicts=conflicts)
            if answer is not None:
                yield _Answer(encoder.true_inputs(solver.get_model()) if answer else None)
            yield None
            conflicts = min(conflicts * 3 // 2 + 1, 1 << 30)


def _by_diagrams(aig: Aig, clauses: Clauses, levels: Sequence[int] | None) -> _Search:
    goal = aig.all_of([aig.any_of(clause) for clause in clauses])
    if sum(aig.cone([goal])[: aig.inputs + 1]) > _MOST_DIAGRAM_INPUTS:
        return
    order = by_depth(aig, goal) if levels is None else by_prefix(aig, goal, levels)
    evaluation = Evaluation(aig, goal, order)
    while evaluation.advance(_STEPS_PER_TURN):
        if evaluation.is_done():
            yield _Answer(evaluation.true_inputs())
        yield None
