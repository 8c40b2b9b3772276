"""List all solutions, and build each output from its column.

Rule: solve the specification for the *inputs* that its equations give, such as x in x = f(y), and
simulate all assignments to the other variables. Each input keeps its first solution. Where it has
none, the outputs may be anything. If the assignments are too many, SAT is asked at each input.

Soundness: the specification implies those equations, so the list lacks no solution.
"""

import numpy as np

from sqpl._containers.arrays import Mask, Vector
from sqpl._engines.table.settings import Settings
from sqpl._engines.table.shannon import Shannon
from sqpl._formula.aig import FALSE, Aig
from sqpl._formula.simulation import bits_in, truth_table
from sqpl._formula.workspace import Workspace
from sqpl._sat.encoder import Encoder
from sqpl._sat.solver import Sat
from sqpl._steps.outcome import OpenQbf, Verdict
from sqpl._steps.task import Task
from sqpl._structure.equations import solution, substituted
from sqpl._structure.relation import Relation

# The inputs that have a solution, as integers, and for each output its values there.
_Table = tuple[Vector, Mask]


def solve(problem: OpenQbf, task: Task, settings: Settings) -> Verdict | None:
    """Return None if the list would be too long."""
    relation = Relation(problem)
    inputs, outputs = relation.inputs(), relation.outputs()
    if len(inputs) > settings.most_inputs:
        return None
    found = _simulated(relation, settings) or _asked(relation, task, settings)
    if found is None:
        return None
    shannon, functions = Shannon(relation.space, [2 * variable for variable in inputs]), []
    points, columns = found
    for output, is_true in zip(outputs, columns, strict=True):
        functions.append((output, shannon.function(points[~is_true], points[is_true])))
        task.stats.set("progress", outputs=len(functions))
    return relation.verdict(functions)


def _simulated(relation: Relation, settings: Settings) -> _Table | None:
    inputs, outputs = relation.inputs(), relation.outputs()
    space = Workspace(0 * relation.levels)  # Without levels, an input may be solved by outputs.
    [matrix] = space.copy_from(relation.space, [relation.matrix], range(0, 2 * space.size, 2))
    solved = solution(space, [matrix], set(inputs))
    listed = [variable for variable in outputs + inputs if variable not in solved]
    if len(listed) > settings.most_listed or space.size << len(listed) > settings.most_work:
        return None
    values = [FALSE] * len(relation.levels)
    for node, variable in enumerate(listed, 1):
        values[variable] = 2 * node

    def column(literal: int) -> Mask:
        aig = Aig(len(listed))
        [root] = aig.copy_from(space, substituted(space, [literal], solved), values)
        return bits_in(truth_table(aig, root, range(len(listed))))[: 1 << len(listed)].astype(bool)

    rows = np.flatnonzero(column(matrix))
    points = np.zeros_like(rows)
    for bit, variable in enumerate(inputs):
        points[column(2 * variable)[rows]] += 1 << bit
    points, firsts = np.unique(points, return_index=True)
    return points, rows[firsts] >> np.arange(len(outputs))[:, None] & 1 != 0


def _asked(relation: Relation, task: Task, settings: Settings) -> _Table | None:
    """Outputs lean to false, so that neighbouring inputs get similar solutions."""
    if len(relation.inputs()) > settings.most_asked_inputs:
        return None
    encoder = Encoder(relation.space, sat := Sat("bounded"))
    inputs, outputs = (
        np.array([encoder.literal(2 * variable) for variable in own], dtype=np.int64)
        for own in (relation.inputs(), relation.outputs())
    )
    sat.add([encoder.literal(relation.matrix)])
    points, rows = [], []
    for point in range(1 << len(inputs)):
        sat.prefer((-outputs).tolist())
        if sat.solve(np.where(point >> np.arange(len(inputs)) & 1, inputs, -inputs).tolist()):
            points.append(point)
            rows.append(np.array(sat.model())[outputs - 1] > 0)
        task.stats.set("progress", asked=point + 1)
    table = np.array(rows, dtype=np.bool_).reshape(len(points), len(outputs))
    return np.array(points, dtype=np.int64), table.T
