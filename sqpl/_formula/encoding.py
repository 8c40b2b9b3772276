"""Write a circuit as clauses, with a new existential for each gate.

Rule: chains of conjunctions become one gate, and so does a multiplexer or an exclusive or. The
conjunction at the top needs no variable, nor do the disjunctions directly below it. Tseitin's
encoding defines each gate in both directions; Plaisted and Greenbaum's only in those that are used.

Undo: a gate's true value satisfies its clauses in either encoding, so Herbrand functions that read
the gate's variable may read that value instead.
"""

from dataclasses import dataclass

import numpy as np

from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.arrays import to_vector
from sqpl._formula.outcome import Verdict
from sqpl._formula.patterns import Gate, Kind
from sqpl._formula.pcnf import Pcnf
from sqpl._formula.prenex import Prenex

_POSITIVE, _NEGATIVE = 1, 2


@dataclass(frozen=True, eq=False)
class Encoding:
    """`formula` has the circuit's variables, then one for each of `gates`, inputs first.

    `nodes[i]` is the node of the circuit that the variable of `gates[i]` equals.
    """

    circuit: Prenex
    formula: Pcnf
    gates: list[Gate]
    nodes: list[int]

    def undo(self, verdict: Verdict) -> Verdict:
        circuit = self.circuit
        count = len(circuit.levels)
        result = Verdict.blank(circuit, verdict.value, verdict.certified)
        if verdict.value or not verdict.certified:
            kept = verdict.functions[:count]
            result.functions = result.aig.copy_from(verdict.aig, kept, result.functions)
            return result
        inputs = range(0, 2 * count, 2)
        gates = verdict.aig.copy_from(circuit.aig, [2 * node for node in self.nodes], inputs)
        definitions = [(v, verdict.functions[v]) for v in circuit.owned_by(existential=False)]
        definitions += enumerate(gates, count)
        levels = self.formula.levels.tolist()
        definitions.sort(key=lambda definition: levels[definition[0]])
        values = result.functions + [FALSE] * len(gates)
        result.aig.compose(verdict.aig, definitions, values)
        result.functions = values[:count]
        return result


def encoded(circuit: Prenex, one_sided: bool = False, innermost: bool = False) -> Encoding:
    """Each gate is quantified right after its deepest input, or else `innermost`."""
    shapes = _Shapes(circuit.aig, circuit.output)
    constraints = shapes.constraints()
    definitions, polarities = shapes.definitions(constraints)
    nodes = sorted(definitions)
    numbers = {node: number for number, node in enumerate(nodes, len(circuit.levels))}

    def signed(literal: int) -> int:
        number = numbers.get(literal >> 1, literal >> 1)
        return -number if literal & 1 else number

    clauses = [[signed(literal) for literal in constraint] for constraint in constraints]
    gates = []
    for node in nodes:
        kind, literals = definitions[node]
        inputs, first = tuple(map(signed, literals)), len(clauses)
        for clause in _clauses_of(numbers[node], kind, inputs):
            if not one_sided or polarities[node] & (_POSITIVE if clause[0] < 0 else _NEGATIVE):
                clauses.append(clause)
        gates.append(Gate(numbers[node], kind, inputs, tuple(range(first, len(clauses)))))
    deepest = to_vector(circuit.aig.highest(circuit.levels))[nodes]
    if innermost:
        deepest[:] = circuit.levels.max()
    levels = np.concatenate([circuit.levels, deepest + (deepest & 1)])
    return Encoding(circuit, Pcnf.of(levels, clauses), gates, nodes)


def _clauses_of(output: int, kind: Kind, inputs: tuple[int, ...]) -> list[list[int]]:
    if kind is Kind.AND:
        return [[-output, literal] for literal in inputs] + [[output, *(-lit for lit in inputs)]]
    condition, then, otherwise = inputs
    return [
        [-output, -condition, then],
        [-output, condition, otherwise],
        [output, -condition, -then],
        [output, condition, -otherwise],
    ]


class _Shapes:
    """Finds the wide conjunctions and the multiplexers among the two-input gates."""

    def __init__(self, aig: Aig, output: int) -> None:
        self._inputs = aig.inputs
        self._output = output
        left, right = aig.fanins()
        needed = to_vector(aig.cone([output])) != 0
        read = np.concatenate([left[needed], right[needed]]) >> 1
        self._readers = np.bincount(read, minlength=aig.size).tolist()
        self._left, self._right = left.tolist(), right.tolist()

    def constraints(self) -> list[list[int]]:
        constraints: list[list[int]] = []
        for literal in self._conjuncts([self._output], shared=True):
            if literal & 1 and self._is_absorbed(literal ^ 1, shared=False):
                constraints.append([part ^ 1 for part in self._conjuncts([literal ^ 1])])
            else:
                constraints.append([] if literal == FALSE else [literal])
        return constraints

    def definitions(
        self, constraints: list[list[int]]
    ) -> tuple[dict[int, tuple[Kind, list[int]]], list[int]]:
        """Return each gate that the constraints reach, and the polarities of every node."""
        polarities = [0] * len(self._left)
        for constraint in constraints:
            for literal in constraint:
                polarities[literal >> 1] |= _NEGATIVE if literal & 1 else _POSITIVE
        definitions = {}
        for node in range(len(polarities) - 1, self._inputs, -1):
            if polarity := polarities[node]:
                choice = self._multiplexer(node)
                literals = choice or self._conjuncts([self._left[node], self._right[node]])
                definitions[node] = Kind.ITE if choice else Kind.AND, literals
                flipped = polarity >> 1 | (polarity & 1) << 1
                for literal in literals:
                    polarities[literal >> 1] |= flipped if literal & 1 else polarity
                if choice:
                    polarities[choice[0] >> 1] = _POSITIVE | _NEGATIVE
        return definitions, polarities

    def _conjuncts(self, stack: list[int], shared: bool = False) -> list[int]:
        seen, conjuncts = {TRUE}, []
        while stack:
            literal = stack.pop()
            if literal not in seen:
                seen.add(literal)
                if self._is_absorbed(literal, shared):
                    stack += self._left[literal >> 1], self._right[literal >> 1]
                else:
                    conjuncts.append(literal)
        return conjuncts

    def _is_absorbed(self, literal: int, shared: bool) -> bool:
        node = literal >> 1
        if literal & 1 or node <= self._inputs:
            return False
        return shared or (self._readers[node] <= 1 and not self._multiplexer(node))

    def _multiplexer(self, node: int) -> list[int]:
        """Return c, t and e if the node is ¬(c ∧ ¬t) ∧ ¬(¬c ∧ ¬e), and otherwise nothing."""
        first, second = self._left[node], self._right[node]
        if first & second & 1 and second >> 1 > self._inputs:
            ones = self._left[first >> 1], self._right[first >> 1]
            others = self._left[second >> 1], self._right[second >> 1]
            for condition, then in ones, ones[::-1]:
                if condition ^ 1 in others:
                    return [condition, then ^ 1, others[0] ^ others[1] ^ condition]
        return []
