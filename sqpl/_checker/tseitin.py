# cython: infer_types=True
"""The checker's own encoding of a graph as clauses (Tseitin, 1968).

The engines have another encoder, so that one mistake cannot both make a wrong certificate and
pass it.
"""

from collections.abc import Callable, Sequence

from sqpl._containers.arrays import filled
from sqpl._formula.aig import Aig


class Tseitin:
    """Gives a node its clauses when it is first asked for. The graph must not grow meanwhile.

    Clauses go to `add`. `variables[node]` is the node's variable there, or 0 while it has none.
    """

    def __init__(self, aig: Aig, add: Callable[[Sequence[int]], object]) -> None:
        self.aig = aig
        self.add = add
        self.variables = filled(aig.size)
        self.variables[0] = self.count = 1
        add([-1])

    def clause(self, literals: list[int]) -> list[int]:
        """Return the solver's literals for those of the graph."""
        for literal in literals:
            if not self.variables[literal >> 1]:
                self._define(literal >> 1)
        return [self._literal(literal) for literal in literals]

    def true_inputs(self, model: list[int]) -> list[int]:
        true = set(model)
        return [node for node in range(1, self.aig.inputs + 1) if self.variables[node] in true]

    def _number(self, node: int) -> int:
        self.count += 1
        self.variables[node] = self.count
        return self.count

    def _literal(self, literal: int) -> int:
        variable = self.variables[literal >> 1]
        return -variable if literal & 1 else variable

    def _define(self, root: int) -> None:
        pending = [root]
        while pending:
            node = pending.pop()
            if self.variables[node]:
                continue
            if node <= self.aig.inputs:
                self._number(node)
                continue
            first, second = self.aig.left[node], self.aig.right[node]
            select = self._selector(first, second)
            if select:
                first, second = self._beside(select, first), self._beside(select ^ 1, second)
            if self._has(first) and self._has(second) and self._has(select):
                gate = self._number(node)
                one, other = self._literal(first), self._literal(second)
                if select:
                    self._add_multiplexer(-gate, self._literal(select), one, other)
                else:
                    self._add_conjunction(gate, one, other)
            else:
                pending += node, second >> 1, first >> 1, select >> 1

    def _has(self, literal: int) -> bool:
        return self.variables[literal >> 1] != 0

    def _selector(self, first: int, second: int) -> int:
        """Return s if `first` is ¬(s ∧ x) and `second` is ¬(¬s ∧ y), and otherwise 0.

        Their conjunction is then ¬(x if s else y), which takes one variable instead of three.
        """
        if not (self._is_negated_gate(first) and self._is_negated_gate(second)):
            return 0
        if self._has(first) and self._has(second):
            return 0
        for select in (self.aig.left[first >> 1], self.aig.right[first >> 1]):
            if select ^ 1 in (self.aig.left[second >> 1], self.aig.right[second >> 1]):
                return select
        return 0

    def _is_negated_gate(self, literal: int) -> bool:
        return literal & 1 == 1 and literal >> 1 > self.aig.inputs

    def _beside(self, operand: int, gate: int) -> int:
        """Return the gate's other operand."""
        left = self.aig.left[gate >> 1]
        return self.aig.right[gate >> 1] if left == operand else left

    def _add_conjunction(self, output: int, one: int, other: int) -> None:
        add = self.add
        add((-output, one))
        add((-output, other))
        add((output, -one, -other))

    def _add_multiplexer(self, output: int, select: int, then: int, otherwise: int) -> None:
        add = self.add
        add((-select, -then, output))
        add((-select, then, -output))
        add((select, -otherwise, output))
        add((select, otherwise, -output))
        if then != -otherwise:  # Implied, but they propagate before `select` has a value.
            add((-then, -otherwise, output))
            add((then, otherwise, -output))
