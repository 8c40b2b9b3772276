"""Find inputs of a graph that make clauses over its nodes true.

Several searches share the time. The strategy of a game is a large circuit over few inputs. One that
follows the plays takes a SAT solver minutes and decision diagrams a second, and with one that tests
the cells of a board it is the other way round. Arithmetic is hard for both, but may have few enough
inputs to try them all, or be compared with a circuit that is much like it.
"""

from collections.abc import Iterator, Mapping, Sequence
from time import process_time
from typing import TypeVar

import numpy as np

from sqpl._checker.conjunctions import Conjunctions
from sqpl._checker.diagrams import Evaluation, by_depth, by_prefix
from sqpl._checker.simulation import Answer, Search, by_sweeping, by_table
from sqpl._checker.tseitin import Tseitin
from sqpl._checker.windows import Windows
from sqpl._containers.arrays import Ints, filled
from sqpl._formula.aig import FALSE, TRUE, Aig, trimmed
from sqpl._pysat import Cadical300, solve

Clauses = list[list[int]]
Found = TypeVar("Found")

_FIRST_CONFLICTS = 1000
_SMALL_GRAPH = 20_000
_SECONDS_PER_NODE = 1e-5
_STEPS_PER_TURN = 1 << 20
# After this many steps, diagrams give up if the rest would take minutes at their recent pace.
_TRIAL_STEPS, _HOPELESS_STEPS = 1 << 22, 1 << 32
_MOST_DIAGRAM_INPUTS = 600  # Diagrams recurse once for each.
_MOST_TABLE_INPUTS = 40
_SECONDS_PER_ROW = 1e-11  # For each node, and a fraction of the real time.
_SWEEPING_WAIT = 0.1
_LARGEST_SWEEP = 200_000
_EQUAL_SECONDS = 1
_GAME_BLOCKS = 5  # With inputs in this many blocks, the searches have the prices below.
_GAME_PRICES = 1, 2, 16, 16  # For SAT, diagrams by prefix and by depth, and sweeping.


def satisfy(aig: Aig, clauses: Clauses, levels: Sequence[int]) -> Ints | None:
    """Return 0 or 1 for every node, or None if there is no way. `levels` are the inputs' blocks."""
    clauses = open_clauses(aig, clauses)
    searches = _searches(aig, clauses, levels)
    blocks = {levels[node] for node in _inputs_of(aig, [x for clause in clauses for x in clause])}
    prices = _GAME_PRICES if len(blocks) >= _GAME_BLOCKS else ()
    answer = first_result(searches, dict(zip(searches, prices, strict=False)))
    if answer.true_inputs is None:
        return None
    values = filled(aig.size)
    for node in answer.true_inputs:
        values[node] = 1
    aig.evaluate(values)
    return values


def first_result(
    spent: dict[Iterator[Found | None], float], prices: Mapping[Iterator[Found | None], int]
) -> Found:
    """Give the next turn to the search that has spent the least. One must not give up.

    A second costs 1. Once a search has had `_EQUAL_SECONDS`, it costs its price, if it has one.
    """
    equal_until = {search: wait + _EQUAL_SECONDS for search, wait in spent.items()}
    while True:
        search, start = min(spent, key=spent.__getitem__), process_time()
        try:
            if (found := next(search)) is not None:
                return found
            price = prices.get(search, 1) if spent[search] >= equal_until[search] else 1
            spent[search] += price * (process_time() - start)
        except StopIteration:
            del spent[search]


def holds(values: Ints, literal: int) -> bool:
    return values[literal >> 1] != literal & 1


def some_false(aig: Aig, clauses: Clauses) -> list[int]:
    """Return the clause which says that one of these is false."""
    return [aig.any_of(clause) ^ 1 for clause in open_clauses(aig, clauses)]


def open_clauses(aig: Aig, clauses: Clauses) -> Clauses:
    """Leave out clauses that are plainly true at every input."""
    windows, wide = Windows(aig), Conjunctions(aig)
    return [
        each for each in clauses if not (TRUE in each or windows.proves(each) or wide.proves(each))
    ]


def _searches(aig: Aig, clauses: Clauses, levels: Sequence[int]) -> dict[Search, float]:
    """Return each search, in the order of the prices, with the seconds that it waits at first."""
    cone, [goal] = trimmed(aig, [aig.all_of([aig.any_of(clause) for clause in clauses])])
    inputs = _inputs_of(cone, [goal])
    # A SAT solver's first turn cannot be cut short, so on a large graph it waits.
    wait = max(0, cone.size - _SMALL_GRAPH) * _SECONDS_PER_NODE
    searches = {_by_sat(aig, clauses): wait}
    searches |= {_by_diagrams(cone, goal, each): 0 for each in (levels, None)}
    if cone.size <= _LARGEST_SWEEP:
        searches[by_sweeping(cone, goal, {})] = _SWEEPING_WAIT + 2 * wait
        if len(inputs) <= _MOST_TABLE_INPUTS:
            searches[by_table(cone, goal, inputs)] = (cone.size << len(inputs)) * _SECONDS_PER_ROW
    return searches


def _by_sat(aig: Aig, clauses: Clauses) -> Search:
    with Cadical300() as solver:
        encoder = Tseitin(aig, solver.add_clause)
        for clause in clauses:
            solver.add_clause(encoder.clause(clause or [FALSE]))
        conflicts = _FIRST_CONFLICTS
        while True:
            answer = solve(solver, conflicts=conflicts)
            if answer is not None:
                yield Answer(encoder.true_inputs(solver.get_model()) if answer else None)
            yield None
            conflicts = min(conflicts * 3 // 2 + 1, 1 << 30)


def _by_diagrams(aig: Aig, goal: int, levels: Sequence[int] | None) -> Search:
    for done in evaluated(aig, goal, levels):
        yield None if done is None else Answer(done.true_inputs())


def evaluated(aig: Aig, goal: int, levels: Sequence[int] | None) -> Iterator[Evaluation | None]:
    """Work on the goal's diagram, in the order of these levels or else by depth."""
    if len(_inputs_of(aig, [goal])) > _MOST_DIAGRAM_INPUTS:
        return
    order = by_depth(aig, goal) if levels is None else by_prefix(aig, goal, levels)
    evaluation = Evaluation(aig, goal, order)
    steps, gate = 0, evaluation.gate
    while evaluation.advance(_STEPS_PER_TURN):
        if evaluation.is_done():
            yield evaluation
            return
        if evaluation.steps > 2 * steps:
            pace = (evaluation.steps - steps) / max(1, evaluation.gate - gate)
            if steps > _TRIAL_STEPS and pace * ((goal >> 1) - evaluation.gate) > _HOPELESS_STEPS:
                return
            steps, gate = evaluation.steps, evaluation.gate
        yield None


def _inputs_of(aig: Aig, roots: list[int]) -> list[int]:
    inputs: list[int] = (np.flatnonzero(aig.cone(roots)[1 : aig.inputs + 1]) + 1).tolist()
    return inputs
