"""Play the outermost block's game, and build the winner's strategy if it is wanted."""

from dataclasses import replace

from sqpl._containers.nesting import run
from sqpl._engines.lazy.game import Game, Run
from sqpl._engines.lazy.holes import refuted_by_gates
from sqpl._engines.lazy.settings import Settings
from sqpl._engines.lazy.strategy import Strategist
from sqpl._evidence.expansions import herbrand_functions, refutation
from sqpl._formula.circuit import Circuit
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.workspace import Workspace
from sqpl._refinement.flattening import flattened
from sqpl._steps.outcome import Verdict
from sqpl._steps.preparation import prepared_as
from sqpl._steps.task import Task
from sqpl._structure.forms import clauses_of
from sqpl._structure.recovered import RecoveredCircuit

_MOST_UNIFIED = 30_000  # Nodes. Unification has to recover the gates a second time.


def solve(formula: Pcnf | Circuit, task: Task, settings: Settings) -> Verdict:
    if not (task.prove or settings.from_proof):
        return _played(formula, task, settings)
    start = prepared_as(clauses_of, formula, task.certify)
    if isinstance(start, Verdict):
        return start
    assert isinstance(start.formula, Pcnf)
    return start.undo(
        _refuted(start.formula, task, settings) or _played(start.formula, task, settings)
    )


def _refuted(formula: Pcnf, task: Task, settings: Settings) -> Verdict | None:
    """Return a false verdict with its proof, or None if the formula is true."""
    space = Workspace(formula.levels)
    goal = space.all_of(RecoveredCircuit.behind(formula, space, settings.gates).conjuncts())
    inputs = space.inputs_below(goal)
    first_move: dict[int, int] | None = {}
    with task.stats.timed("refinement"):
        if formula.outer_level == 1:
            outermost = Game(space, goal ^ 1, inputs, {}, 1, Run(settings, task.stats))
            first_move = run(outermost.winning_move())
        if first_move is None:
            return None
        # A learned strategy is no play, so ∀Exp+Res has no step for it.
        plain = Run(replace(settings, learning=False), task.stats)
        game = Game(space, goal, inputs, first_move, 2 * formula.outer_level, plain)
        if run(game.winning_move()) is not None:
            return None
    true = [variable for variable, high in first_move.items() if high]
    with task.stats.timed("proof"):
        proof = refutation(
            formula, [true + sorted(play) for play in game.plays], trimmed=task.prove
        )
    with task.stats.timed("functions"):
        if task.certify:
            return replace(herbrand_functions(formula, proof), proof=proof)
        return replace(Verdict.with_first_move(formula, False, true), proof=proof)


def _played(formula: Pcnf | Circuit, task: Task, settings: Settings) -> Verdict:
    space = Workspace(formula.levels)
    with task.stats.timed("gates"):
        circuit = RecoveredCircuit.behind(formula, space, settings.gates)
    level = formula.outer_level
    whole = space.all_of(circuit.conjuncts())
    matrix, innermost = flattened(space, whole)
    is_deep = space.level[matrix >> 1] > level + 1
    if is_deep and settings.gates and isinstance(formula, Pcnf) and space.size < _MOST_UNIFIED:
        with task.stats.timed("unification"):
            if verdict := refuted_by_gates(formula):
                return verdict
    goal = matrix ^ level
    strategist = Strategist(space, Run(settings, task.stats))
    with task.stats.timed("refinement"):
        game = strategist.game(goal, level)
        game.shared = task.plays if level == 0 else None
        if innermost:
            game.require_goal()
        move = run(game.winning_move())
    value = (move is None) == (level == 1)
    if not task.certify:
        true = [variable for variable, high in (move or {}).items() if high]
        return circuit.completed(Verdict.with_first_move(formula, value, true))
    with task.building_functions(value):
        if move is None:
            functions = run(strategist.moving_second(goal ^ 1, level, game))
        else:
            functions = run(strategist.moving_first(goal, level, move))
        if space.level[whole >> 1] % 2 != value:
            functions.update(innermost)
        return circuit.verdict(formula, value, list(functions.items()))
