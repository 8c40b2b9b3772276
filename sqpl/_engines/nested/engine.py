"""Set the search up, run it, and turn the winner's plan into a verdict."""

from sqpl._containers.arrays import to_ints, to_vector
from sqpl._engines.nested.graph import Graph
from sqpl._engines.nested.plan import verdict_of
from sqpl._engines.nested.search import TreeSearch
from sqpl._engines.nested.settings import Settings
from sqpl._formula.circuit import Circuit
from sqpl._steps.outcome import Verdict
from sqpl._steps.task import Task


def solve(formula: Circuit, task: Task, settings: Settings) -> Verdict:
    graph = Graph(formula, formula.nesting())
    variables = to_vector(graph.variables)
    recorded = (formula.levels[variables] == formula.outer_level) | task.certify
    search = TreeSearch(graph, settings, to_ints(recorded))
    decided = False
    while not decided:
        decided = search.run(settings.round_ticks)
        figures = search.figures()
        task.stats.set("nested", **figures)
        task.stats.set("progress", splits=figures["splits"])
    return verdict_of(formula, search.value(), search.plan, variables.tolist(), task.certify)
