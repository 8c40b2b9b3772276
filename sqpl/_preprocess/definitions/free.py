"""Find the outputs of a specification that are unate or defined, and put in their functions.

Rule: an output is unate if making it true, or false, never breaks the specification. It then
becomes that constant. An output that the inputs and earlier outputs determine becomes its
interpolant: see `interpolation.py`.

Soundness: under each input, either change turns a solution into a solution.

Source: Akshay, Chakraborty, Goel, Kulal and Shah, "What's Hard About Boolean Functional
Synthesis?" (CAV 2018), for unates.
"""

import numpy as np

from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.operators import Operator
from sqpl._preprocess.definitions.interpolation import Budget, find_definitions
from sqpl._preprocess.definitions.settings import Settings
from sqpl._sat.encoder import Encoder
from sqpl._sat.solver import Sat
from sqpl._steps.outcome import OpenQbf, Reduced, Verdict
from sqpl._steps.task import Task
from sqpl._structure.gate_clauses import and_gates, joined, signed
from sqpl._structure.patterns import Gate
from sqpl._structure.relation import Relation

# A satisfiable call may have no conflict, but assigning this many variables costs as much as one.
_VARIABLES_PER_CONFLICT = 200


def solve(problem: OpenQbf, task: Task, settings: Settings) -> Verdict | Reduced[OpenQbf] | None:
    """Return None if no output is either."""
    relation = Relation(problem)
    before = len(relation.outputs())
    for name, rule in ("unates", _unates), ("definitions", _definitions):
        if relation.outputs():
            with task.stats.timed(name):
                found = rule(relation, settings)
            relation.substitute(found)
            task.stats.add(name, found=len(found))
    return None if 0 < before == len(relation.outputs()) else relation.reduced()


def _unates(relation: Relation, settings: Settings) -> dict[int, int]:
    """One copy of the specification holds and another fails. They differ in one output."""
    space, outputs = relation.space, relation.outputs()
    twins = Aig(space.inputs + len(outputs))
    values = list(range(0, 2 * space.inputs + 1, 2))
    [holds] = twins.copy_from(space, [relation.matrix], values)
    for twin, output in enumerate(outputs, space.inputs + 1):
        values[output] = 2 * twin
    [fails] = twins.copy_from(space, [relation.matrix ^ 1], values)
    encoder = Encoder(twins, sat := Sat("bounded"))
    sat.add_all([[encoder.literal(holds)], [encoder.literal(fails)]])
    pairs = [(encoder.literal(2 * output), encoder.literal(values[output])) for output in outputs]
    agree = [sat.new_variable() for _ in outputs]
    for switch, (one, other) in zip(agree, pairs, strict=True):
        sat.add_all([[-switch, -one, other], [-switch, one, -other]])
    constants, spent = {}, 0
    for index, (one, other) in enumerate(pairs):
        if sat.conflicts() + spent >= settings.conflicts:
            break
        for value, sign in (FALSE, -1), (TRUE, 1):
            spent += 1 + sat.variables // _VARIABLES_PER_CONFLICT
            change = [*agree[index + 1 :], -sign * one, sign * other]
            if sat.solve_within(settings.conflicts_each, change) is False:
                constants[outputs[index]] = value
                sat.add([sign * one])
                break
        sat.add([agree[index]])
    return constants


def _definitions(relation: Relation, settings: Settings) -> dict[int, int]:
    space, outputs = relation.space, relation.outputs()
    # Node k is variable k, and a definition may read the gates over what is before it.
    nodes = np.arange(space.size)
    levels = np.full(space.size, Relation.OUTPUT, dtype=np.int32)
    levels[: len(relation.levels)] = relation.levels
    read = np.flatnonzero(space.cone([relation.matrix]))
    table = and_gates(space, read[read > space.inputs])
    holds = signed(np.array([relation.matrix]), nodes), np.arange(2)
    clauses = joined(levels, table.clauses(nodes), holds).cleaned()
    gates = [
        Gate(node, Operator.AND, tuple(signed(np.array(pair), nodes).tolist()))
        for node in read[read > space.inputs].tolist()
        for pair in [(space.left[node], space.right[node])]
    ]
    budget = Budget(settings.conflicts, settings.conflicts_each, settings.gates_each)
    aig, definitions = find_definitions(clauses, outputs, budget, gates)
    copies = space.copy_from(aig, list(definitions.values()), (2 * nodes).tolist())
    space.begin()
    functions = {}
    for output, copy in zip(definitions, copies, strict=True):
        functions[output] = space.rewrite(copy, space, 0)
        space.bind(output, functions[output])
    return functions
