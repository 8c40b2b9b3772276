"""The ground formula of a `SymbolicFormula`: its size, its clauses, and a user's model of them."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise

from sqpl._api.symbolic.notation import amount
from sqpl._bdd.forest import Diagram
from sqpl._engines.symbolic.expansion import GroundExpansion
from sqpl._engines.symbolic.ground import WIDEST_EXPANSION
from sqpl._engines.symbolic.stepwise import Stepwise
from sqpl._engines.symbolic.trail import SymbolicUndos
from sqpl._errors import InputError

_LARGEST_GROUND = 10_000_000


class Ground:
    """It serves while `stepwise` has these `rows`. Every change makes a new list of them.

    `counts` has the number of assignments in some scenarios, most of which outlast a step.
    """

    def __init__(self, stepwise: Stepwise, counts: dict[Diagram, int]) -> None:
        self.stepwise = stepwise
        self.rows = stepwise.rows
        self.counts = counts

    @cached_property
    def size(self) -> int:
        forest, lengths = self.stepwise.forest, Counter[tuple[Diagram, int]]()
        for literals, scenario, sees in self.rows:
            lengths[scenario, len(forest.variables) - sees.bit_count()] += len(literals)
        scenarios = {scenario for scenario, _ in lengths}
        known = self.counts | forest.counts(scenarios - self.counts.keys())
        counts = self.counts = {scenario: known[scenario] for scenario in scenarios}
        return sum(length * (counts[each] >> unseen) for (each, unseen), length in lengths.items())

    @cached_property
    def expansion(self) -> GroundExpansion:
        self.require_expandable()
        return GroundExpansion(self.stepwise.store, self.stepwise.store.listed())

    def require_expandable(self) -> None:
        found = f"the ground formula would have {amount(self.size)} literals"
        if self.size > _LARGEST_GROUND:
            raise InputError(f"{found}, which is too large: the limit is {_LARGEST_GROUND:,}")
        if any(row.sees.bit_count() > WIDEST_EXPANSION for row in self.rows):
            raise InputError(f"{found}, but a clause sees over {WIDEST_EXPANSION} universals")

    def clauses(self) -> list[list[int]]:
        if self.stepwise.is_refuted:  # Many SAT solvers refuse the empty clause.
            return [[1], [-1]]
        literals, starts = self.expansion.literals.vector().tolist(), self.expansion.starts.vector()
        return [literals[start:end] for start, end in pairwise(starts.tolist())]

    def winning_steps(self, model: Iterable[int]) -> SymbolicUndos:
        literals = set(map(int, model))
        true = {literal for literal in literals if literal > 0}
        if any(-variable in literals for variable in true):
            raise ValueError("the model gives a variable both values")
        for clause in self.clauses():
            if not any((abs(literal) in true) == (literal > 0) for literal in clause):
                raise ValueError(f"the model does not satisfy the ground clause {clause}")
        values = [number in true for number in range(1, len(self.expansion.ground_keys()))]
        return self.stepwise.winning_steps(self.expansion, values)
