"""Play the outermost block's game, and build the winner's strategy if it is wanted."""

from sqpl._engines.lazy.game import Run
from sqpl._engines.lazy.nesting import run
from sqpl._engines.lazy.settings import Settings
from sqpl._engines.lazy.strategy import Strategist
from sqpl._formula.circuit import Circuit
from sqpl._formula.outcome import Verdict
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prenex import Prenex
from sqpl._formula.task import Task
from sqpl._formula.workspace import Workspace


def solve(formula: Pcnf | Prenex, task: Task, settings: Settings) -> Verdict:
    space = Workspace(formula.levels)
    with task.stats.timed("gates"):
        circuit = Circuit.behind(formula, space, settings.gates)
    level = formula.outer_level
    goal = space.all_of(circuit.conjuncts()) ^ level
    strategist = Strategist(space, Run(settings, task.stats))
    with task.stats.timed("refinement"):
        game = strategist.game(goal, level)
        move = run(game.winning_move())
    value = (move is None) == (level == 1)
    if not task.certify:
        true = [variable for variable, high in (move or {}).items() if high]
        return circuit.completed(Verdict.opening(formula, value, true))
    with task.stats.timed("functions"):
        if move is None:
            functions = run(strategist.moving_second(goal ^ 1, level, game))
        else:
            functions = run(strategist.moving_first(goal, level, move))
        return circuit.verdict(formula, value, list(functions.items()))
