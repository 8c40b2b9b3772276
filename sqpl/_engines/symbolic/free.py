"""Quantify a formula with free variables in BDDs, and count the models of a circuit."""

import sys

from sqpl._engines.symbolic.diagrams import Workshop
from sqpl._engines.symbolic.forest import Forest, OverBudget
from sqpl._engines.symbolic.quantification import Quantification
from sqpl._engines.symbolic.trail import Trail
from sqpl._formula.aig import Aig
from sqpl._formula.circuit import Circuit
from sqpl._formula.outcome import Equivalent
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prenex import Prenex
from sqpl._formula.task import Task

_SIFT_FROM_NODES = 3_000
_MOST_NODES = 100_000_000
_LARGEST_DIAGRAM = 300_000


def equivalent(formula: Pcnf | Prenex, task: Task) -> Equivalent | None:
    """Return None if the diagrams do not stay small."""
    circuit = Circuit.behind(formula, Aig(formula.variable_count))
    forest = Forest(_inputs_in_order(circuit.aig, circuit.conjuncts()), _SIFT_FROM_NODES)
    workshop = Workshop(forest, _MOST_NODES, _LARGEST_DIAGRAM, task.stats)
    quantification = Quantification(formula, circuit, workshop, task.certify)
    try:
        with forest.capped(workshop.most_alive):
            parts = quantification.remainder()
            diagram = forest.false if forest.false in parts else workshop.product(parts)
    except OverBudget:
        return None
    strategy, trail = quantification.strategy(), Trail(forest, formula.variable_count, True)
    inputs = range(0, 2 * len(formula.levels), 2)
    [condition] = strategy.aig.copy_from(trail.aig, [trail.circuit(diagram)], inputs)
    count = forest.count(diagram) << len(formula.block(1)) >> len(forest.variables)
    return Equivalent(strategy, condition, count)


def model_count(aig: Aig, output: int, task: Task) -> int:
    """Count over all the graph's inputs."""
    forest = Forest(_inputs_in_order(aig, [output]), _SIFT_FROM_NODES)
    workshop = Workshop(forest, sys.maxsize, sys.maxsize, task.stats)
    diagram = workshop.product(workshop.build(Circuit(aig, [], [[output]])))
    return forest.count(diagram) << aig.inputs - len(forest.variables)


def _inputs_in_order(aig: Aig, roots: list[int]) -> list[int]:
    """Walk depth first, which puts together the inputs that meet in a gate."""
    seen: dict[int, None] = {}
    stack = [root >> 1 for root in roots]
    while stack:
        node = stack.pop()
        if node not in seen:
            seen[node] = None
            stack += aig.left[node] >> 1, aig.right[node] >> 1
    return [node for node in seen if 0 < node <= aig.inputs]
