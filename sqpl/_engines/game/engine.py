"""Set the search up on the recovered circuit, and turn its table into a verdict."""

import numpy as np

from sqpl._containers.arrays import Vector, to_vector
from sqpl._engines.game.residual import Residual
from sqpl._engines.game.search import GameSearch
from sqpl._engines.game.settings import Settings
from sqpl._engines.game.strategy import Strategy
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
        aig = circuit.aig
        roots = aig.split(factored(aig, circuit.constraints))
    levels, outer = formula.levels, formula.outer_level
    is_read = to_vector(aig.cone(roots))[: len(levels)] != 0
    is_read[0] = False
    block = _scenario_variables(levels, is_read, outer, settings)
    order = _order(aig, levels, is_read)
    search = GameSearch(Residual(aig, roots, levels, block), order, levels, settings, task.stats)
    with task.stats.timed("search"):
        value = bool(search.value(0))
    task.stats.set("search", positions=search.positions, splits=search.splits)
    with task.stats.timed("functions"):
        deepest = int(levels.max()) if task.certify else outer if outer % 2 != value else -1
        source, functions = Strategy(search, value, levels, block, deepest).functions()
        if not task.certify:
            true = [variable for variable in formula.block(outer) if functions[variable] == TRUE]
            return circuit.completed(Verdict.with_first_move(formula, value, true))
        verdict, winners = Verdict.blank(formula, value, True), formula.owned_by(value)
        copies = verdict.aig.copy_from(source, [functions[v] for v in winners], verdict.functions)
        for variable, function in zip(winners, copies, strict=True):
            verdict.functions[variable] = function
        return circuit.completed(verdict)


def _circuit(formula: Qbf, settings: Settings) -> RecoveredCircuit:
    aig = Aig(formula.variable_count)
    if isinstance(formula, Pcnf) and settings.guarded:
        return RecoveredCircuit.of(formula, recover_guarded(formula), aig)
    return RecoveredCircuit.behind(formula, aig)


def _scenario_variables(
    levels: Vector, is_read: Vector, outer: int, settings: Settings
) -> list[int]:
    """Return the innermost universal block if it is small, and no first move is asked of it."""
    level = (int(levels.max()) - 1) | 1
    block: list[int] = np.flatnonzero(is_read & (levels == level)).tolist()
    return block if level > outer and len(block) <= settings.scenario_variables else []


def _order(aig: Aig, levels: Vector, is_read: Vector) -> Vector:
    """Within a block, the variables that most gates read come first."""
    readers = np.bincount(np.concatenate(aig.fanins()) >> 1, minlength=aig.size)
    variables = np.flatnonzero(is_read)
    order: Vector = variables[np.lexsort((-readers[variables], levels[variables]))]
    return order
