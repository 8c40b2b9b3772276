"""Set a search up on the recovered circuit, and turn its result into a verdict."""

from contextlib import suppress

import numpy as np

from sqpl._bdd.forest import OverBudget
from sqpl._containers.arrays import Vector, to_vector
from sqpl._engines.game import strategy
from sqpl._engines.game.board import engine as board
from sqpl._engines.game.residual import Residual
from sqpl._engines.game.search import GameSearch
from sqpl._engines.game.settings import Settings
from sqpl._formula.aig import TRUE, Aig
from sqpl._formula.pcnf import Pcnf
from sqpl._steps.outcome import Qbf, Verdict
from sqpl._steps.task import Task
from sqpl._structure.factoring import factored
from sqpl._structure.gates import recover_guarded
from sqpl._structure.recovered import RecoveredCircuit


def solve(formula: Qbf, task: Task, settings: Settings) -> Verdict:
    with task.stats.timed("gates"):
        circuit = _circuit(formula, settings)
    if settings.cells:
        with suppress(OverBudget):
            return board.solve(formula, circuit, task, settings)
    aig, levels, outer = circuit.aig, formula.levels, formula.outer_level
    roots = aig.split(factored(aig, circuit.constraints))
    order = _order(aig, roots, levels)
    search = GameSearch(Residual(aig, roots, levels), order, levels, settings, task)
    with task.stats.timed("search"):
        value = bool(search.value(0))
    task.stats.set("search", positions=search.positions, splits=search.splits)
    with task.building_functions(value):
        deepest = int(levels.max()) if task.certify else outer if outer % 2 != value else -1
        functions = strategy.functions(aig, search, levels & 1 != value, deepest)
        if task.certify:
            moves = [(variable, functions[variable]) for variable in formula.owned_by(value)]
            return circuit.verdict(formula, value, moves)
        true = [variable for variable in formula.block(outer) if functions[variable] == TRUE]
        return circuit.completed(Verdict.with_first_move(formula, value, true))


def _circuit(formula: Qbf, settings: Settings) -> RecoveredCircuit:
    aig = Aig(formula.variable_count)
    if isinstance(formula, Pcnf) and settings.guarded:
        return RecoveredCircuit.of(formula, recover_guarded(formula), aig)
    return RecoveredCircuit.behind(formula, aig)


def _order(aig: Aig, roots: list[int], levels: Vector) -> Vector:
    """Within a block, the variables that most gates read come first."""
    readers = np.bincount(np.concatenate(aig.fanins()) >> 1, minlength=aig.size)
    variables = np.flatnonzero(to_vector(aig.cone(roots))[1 : len(levels)]) + 1
    order: Vector = variables[np.lexsort((-readers[variables], levels[variables]))]
    return order
