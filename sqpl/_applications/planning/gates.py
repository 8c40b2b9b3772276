"""Write gates into an incremental solver as clauses, each gate once."""

from collections.abc import Iterable

import sqpl


class Gates:
    """The prefix is ∃ `choices` ∀ `unknowns` ∃ gates. `true` is a literal that always holds."""

    def __init__(self, solver: sqpl.Solver) -> None:
        self.choices, self.unknowns, self._inner = map(solver.add_block, "eae")
        self._solver = solver
        self._count = 0
        self._known: dict[frozenset[int], int] = {}
        self.true = self.variable(self.choices)
        solver.add_clause([self.true])

    def variable(self, block: int) -> int:
        self._count += 1
        self._solver.add_variables(block, [self._count])
        return self._count

    def all_of(self, literals: Iterable[int]) -> int:
        inputs = frozenset(literals) - {self.true}
        if -self.true in inputs or any(-literal in inputs for literal in inputs):
            return -self.true
        if len(inputs) < 2:
            return min(inputs, default=self.true)
        if inputs not in self._known:
            gate = self._known[inputs] = self.variable(self._inner)
            self._solver.append_formula([-gate, literal] for literal in inputs)
            self._solver.add_clause([gate, *(-literal for literal in inputs)])
        return self._known[inputs]

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(-literal for literal in literals)

    def exactly_one(self, literals: list[int]) -> int:
        some, several = -self.true, []
        for literal in literals:
            several.append(self.all_of([some, literal]))
            some = self.any_of([some, literal])
        return self.all_of([some, -self.any_of(several)])
