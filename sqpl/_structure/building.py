# cython: infer_types=True
"""Build recovered gates in an and-inverter graph.

Operands are taken in sorted order, so that gates with equal operands become the same node.
"""

from collections.abc import Iterable

import numpy as np

from sqpl._containers.arrays import Mask, Vector, to_ints, to_vector
from sqpl._formula.aig import Aig
from sqpl._structure.patterns import AND, GUARDED, ITE, MAJORITY, XOR, Gates


def built(gates: Gates, aig: Aig, values: Iterable[int]) -> list[int]:
    """Return `values`, a literal of `aig` for each variable, with each gate's own put in."""
    outputs, kinds = to_ints(gates.outputs), to_ints(gates.kinds)
    inputs, starts = to_ints(gates.inputs), to_ints(gates.starts)
    result = to_ints(values)
    for gate in range(len(outputs)):
        operands = []
        for i in range(starts[gate], starts[gate + 1]):
            operands.append(_signed_like(inputs[i], result[abs(inputs[i])]) if inputs[i] else -1)
        if kinds[gate] > GUARDED:
            guards = kinds[gate] - GUARDED
            choice = _signed_like(outputs[gate], result[abs(outputs[gate])])
            function = aig.ite(aig.any_of(operands[:guards]), choice, aig.all_of(operands[guards:]))
        else:
            function = _function(aig, kinds[gate], operands)
        result[abs(outputs[gate])] = _signed_like(outputs[gate], function)
    literals: list[int] = to_vector(result).tolist()
    return literals


def read_through(gates: Gates, is_read: Mask) -> Mask:
    """Add to the flagged variables all that their gates read, directly or through other gates."""
    outputs, flags = to_ints(gates.variables), to_ints(is_read)
    inputs, starts = to_ints(np.abs(gates.inputs)), to_ints(gates.starts)
    for gate in range(len(outputs) - 1, -1, -1):
        if flags[outputs[gate]]:
            for i in range(starts[gate], starts[gate + 1]):
                flags[inputs[i]] = 1
    result: Mask = to_vector(flags) != 0
    return result


def substituted(literals: Vector, values: Vector) -> Vector:
    """Return the graph's literal for each signed one, if variable v is `values[v]`."""
    result: Vector = values[np.abs(literals)] ^ (literals < 0)
    return result


def _signed_like(literal: int, function: int) -> int:
    return function ^ 1 if literal < 0 else function


def _function(aig: Aig, kind: int, operands: list[int]) -> int:
    if kind == AND:
        return aig.all_of(operands)
    if kind == XOR:
        operands.sort()
        function = 0
        for literal in operands:
            function = aig.xor(function, literal)
        return function
    if kind == ITE:
        return aig.ite(operands[0], operands[1], operands[2])
    if kind == MAJORITY:
        low, middle, high = sorted(operands)
        return aig.ite(high, aig.disjoin(low, middle), aig.conjoin(low, middle))
    clauses = []
    negations: list[int] = []
    for literal in operands:
        if literal >= 0:
            negations.append(literal ^ 1)
        else:  # The end of one of a one-sided gate's clauses.
            clauses.append(aig.all_of(negations) ^ 1)
            negations = []
    return aig.all_of(clauses)
