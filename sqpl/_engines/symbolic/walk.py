# cython: infer_types=True
"""An order of the variables from a walk through the circuit.

A depth-first walk down the gates, deepest input first, puts together the universals that meet in a
gate (Malik et al., ICCAD 1988). Where there are few gates, the walk spreads from clause to clause.
"""

import numpy as np

from sqpl._containers.arrays import Ints, Vector, filled, starts_of, to_ints, to_vector
from sqpl._containers.stack import Stack
from sqpl._formula.pcnf import Pcnf
from sqpl._structure.gates import Recovery


def variable_order(recovery: Recovery, variable_count: int) -> list[int]:
    """Return all variables, each gate after its inputs."""
    gates, inputs = recovery.gates, np.abs(recovery.gates.inputs)
    depths = filled(variable_count + 1)
    _measure_depths(to_ints(gates.variables), to_ints(gates.starts), to_ints(inputs), depths)
    readers = np.repeat(gates.variables, np.diff(gates.starts))
    deepest_last = inputs[np.lexsort((inputs, to_vector(depths)[inputs], readers))]
    starts = starts_of(np.bincount(readers, minlength=variable_count + 1))
    roots = np.append(_spread(recovery.constraints, to_vector(depths)), np.arange(len(depths)))
    order = Stack()
    _depth_first(to_ints(roots), to_ints(starts), to_ints(deepest_last), order)
    result: list[int] = order.vector().tolist()
    return result


def _spread(constraints: Pcnf, depths: Vector) -> Vector:
    """List the variables of the constraints breadth first, from the deepest gate."""
    variables, owners = np.abs(constraints.literals), constraints.clause_of_literal()
    shortest_first = np.argsort(np.diff(constraints.starts)[owners], kind="stable")
    met = variables[shortest_first]
    degrees = np.bincount(variables, minlength=len(depths))
    occurring, first_places = np.unique(met, return_index=True)
    seeds = occurring[np.lexsort((first_places, degrees[occurring], -depths[occurring]))]
    occurrences = owners[shortest_first][np.argsort(met, kind="stable")]
    order = Stack()
    _breadth_first(
        to_ints(seeds),
        to_ints(starts_of(degrees)),
        to_ints(occurrences),
        to_ints(constraints.starts),
        to_ints(variables),
        order,
    )
    return order.vector()


def _measure_depths(outputs: Ints, starts: Ints, inputs: Ints, depths: Ints) -> int:
    for gate in range(len(outputs)):
        deepest = 0
        for i in range(starts[gate], starts[gate + 1]):
            deepest = max(deepest, depths[inputs[i]])
        depths[outputs[gate]] = deepest + 1
    return 0


def _breadth_first(
    seeds: Ints, firsts: Ints, occurrences: Ints, starts: Ints, variables: Ints, order: Stack
) -> int:
    """Variable v is in the clauses `occurrences[firsts[v]:firsts[v + 1]]`."""
    seen, used = filled(len(firsts)), filled(len(starts))
    head = 0
    for seed in range(len(seeds)):
        if not seen[seeds[seed]]:
            seen[seeds[seed]] = 1
            order.push(seeds[seed])
        while head < order.size:
            for place in range(firsts[order.items[head]], firsts[order.items[head] + 1]):
                clause = occurrences[place]
                if not used[clause]:
                    used[clause] = 1
                    for i in range(starts[clause], starts[clause + 1]):
                        if not seen[variables[i]]:
                            seen[variables[i]] = 1
                            order.push(variables[i])
            head += 1
    return 0


def _depth_first(roots: Ints, starts: Ints, inputs: Ints, order: Stack) -> int:
    seen, stack = filled(len(starts)), Stack()
    seen[0] = 1  # It closes the clauses of a one-sided gate.
    for root in range(len(roots)):
        stack.push(roots[root])
        while stack.size:
            variable = stack.pop()
            if variable < 0:
                order.push(-variable)
            elif not seen[variable]:
                seen[variable] = 1
                stack.push(-variable)
                for i in range(starts[variable], starts[variable + 1]):
                    stack.push(inputs[i])
    return 0
