"""Quantify a formula with free variables in BDDs, while they stay small."""

from sqpl._engines.symbolic.bdd.builder import BddBuilder
from sqpl._engines.symbolic.bdd.circuits import Circuits
from sqpl._engines.symbolic.bdd.forest import SIFT_FROM_NODES, OverBudget
from sqpl._engines.symbolic.bdd.packages import new_forest
from sqpl._engines.symbolic.order import inputs_in_order
from sqpl._engines.symbolic.quantification import Quantification
from sqpl._engines.symbolic.settings import Settings
from sqpl._formula.aig import Aig
from sqpl._steps.outcome import Equivalent, OpenQbf
from sqpl._steps.task import Task
from sqpl._structure.recovered import RecoveredCircuit

_MOST_NODES = 100_000_000
_LARGEST_DIAGRAM = 300_000


def solve(problem: OpenQbf, task: Task, settings: Settings) -> Equivalent | None:
    """Return None if the diagrams do not stay small."""
    formula = problem.formula
    circuit = RecoveredCircuit.behind(formula, Aig(formula.variable_count))
    forest = new_forest(inputs_in_order(circuit.aig, circuit.conjuncts()))
    builder = BddBuilder(forest, _MOST_NODES, _LARGEST_DIAGRAM, task.stats, SIFT_FROM_NODES)
    quantification = Quantification(formula, circuit, builder, task.certify)
    try:
        with forest.capped(builder.most_alive):
            parts = quantification.remainder()
            diagram = forest.false if forest.false in parts else builder.product(parts)
    except OverBudget:
        return None
    strategy, circuits = quantification.strategy(), Circuits(forest, Aig(formula.variable_count))
    inputs = range(0, 2 * len(formula.levels), 2)
    [condition] = strategy.aig.copy_from(circuits.aig, [circuits.of(diagram)], inputs)
    count = forest.count(diagram) << len(formula.block(1)) >> len(forest.variables)
    return Equivalent.of(strategy, condition, count)
