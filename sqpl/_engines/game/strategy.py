"""The winner's functions, from the graph of the positions that its strategy can reach.

Rule: a winner's variable is true where the loser's splits lead over a step that made it true. The
scenario of a refutation is that of the first unit that the loser breaks, or else of the conflict.

Soundness: a split is on the outermost variable that matters, so a step sets only later ones. A
loser who departs from a pure literal, or sets a variable that does not matter, gains nothing.
"""

from dataclasses import dataclass, field

from sqpl._containers.arrays import Vector
from sqpl._engines.game.search import GameSearch, Move
from sqpl._formula.aig import FALSE, TRUE, Aig


@dataclass(eq=False)
class _Node:
    """`reached` says when a play comes here, and `faithfully` when it has also broken no unit."""

    steps: "list[_Step]" = field(default_factory=list)
    reached: int = FALSE
    faithfully: int = FALSE


@dataclass(frozen=True)
class _Step:
    """It is taken if the literal `guard` holds, and leads to a node or ends in `conflict`."""

    guard: int
    assignments: list[tuple[int, int, int]]
    conflict: int
    successor: _Node | None


class Strategy:
    """Positions beyond the level `deepest` are left out."""

    def __init__(
        self, search: GameSearch, value: bool, levels: Vector, block: list[int], deepest: int
    ) -> None:
        self._search = search
        self._value = value
        self._is_winners = (levels & 1 != value).tolist()
        self._levels = levels.tolist()
        self._block = block
        self._deepest = deepest
        self._nodes: dict[int, _Node] = {}
        self._aig = Aig(len(levels) - 1)
        self._functions = [FALSE] * len(levels)
        self._circuits: dict[tuple[int, int], int] = {}

    def functions(self) -> tuple[Aig, list[int]]:
        """Return a graph over the variables, and a literal for each of the winner's."""
        aig = self._aig
        for node in self._reachable():
            for step in node.steps:
                reached = aig.conjoin(node.reached, step.guard)
                self._set_variables(step, reached)
                faithfully = FALSE
                if self._block and not self._value:
                    faithfully = self._set_scenario(step, aig.conjoin(node.faithfully, step.guard))
                if step.successor is not None:
                    step.successor.reached = aig.disjoin(step.successor.reached, reached)
                    step.successor.faithfully = aig.disjoin(step.successor.faithfully, faithfully)
        return aig, self._functions

    def _reachable(self) -> list[_Node]:
        """Return the nodes, each before its successors."""
        residual, start = self._search.residual, _Node(reached=TRUE, faithfully=TRUE)
        finished: list[_Node] = []
        stack: list[tuple[_Node, int, int, list[tuple[int, Move]]]] = [(start, 0, 0, [(TRUE, ())])]
        while stack:
            node, length, cursor, moves = stack[-1]
            if not moves:
                finished.append(stack.pop()[0])
                continue
            guard, move = moves.pop()
            if move:  # The first step has none: it holds what the rules did at the start.
                residual.undo(length)
            for literal in move:
                residual.decide(literal, residual.everywhere)
            conflict, successor = residual.conflict, None
            if residual.is_open():
                cursor = self._search.first_open(cursor)
                level = self._search.levels[cursor]
                if level == self._search.innermost:
                    conflict = self._search.failing_scenario(cursor)
                elif level <= self._deepest and not (successor := self._nodes.get(residual.key())):
                    successor = self._nodes[residual.key()] = _Node()
                    stack.append((successor, residual.length, cursor, self._moves(cursor)))
            node.steps.append(_Step(guard, residual.assignments(length), conflict, successor))
        return finished[::-1]

    def _moves(self, cursor: int) -> list[tuple[int, Move]]:
        search = self._search
        variable = search.order[cursor]
        if not self._is_winners[variable]:
            return [(literal, (literal,)) for literal in (2 * variable, 2 * variable + 1)]
        search.value(cursor)  # The table has it, unless that has started afresh.
        return [(TRUE, search.table[search.residual.key()][1])]

    def _set_variables(self, step: _Step, reached: int) -> None:
        aig, functions = self._aig, self._functions
        for literal, scenarios, _ in step.assignments:
            variable = literal >> 1
            if not literal & 1 and self._is_winners[variable] and variable not in self._block:
                here = aig.conjoin(reached, self._circuit_of(scenarios, len(self._block)))
                functions[variable] = aig.disjoin(functions[variable], here)

    def _set_scenario(self, step: _Step, faithfully: int) -> int:
        """Return when the step is taken, and none of its units is broken."""
        inner = self._search.innermost
        for literal, _, required in step.assignments:
            if (
                required
                and not self._is_winners[literal >> 1]
                and self._levels[literal >> 1] != inner
            ):
                self._choose(required, self._aig.conjoin(faithfully, literal ^ 1))
                faithfully = self._aig.conjoin(faithfully, literal)
        self._choose(step.conflict, faithfully)
        return faithfully

    def _choose(self, scenarios: int, condition: int) -> None:
        scenario = max(scenarios.bit_length() - 1, 0)
        for bit, variable in enumerate(self._block):
            if scenario >> bit & 1:
                self._functions[variable] = self._aig.disjoin(self._functions[variable], condition)

    def _circuit_of(self, scenarios: int, width: int) -> int:
        """Return the function of the block's first `width` variables that has this truth table."""
        if not width:
            return scenarios
        if (scenarios, width) not in self._circuits:
            high, low = divmod(scenarios, 1 << (1 << (width - 1)))
            branches = self._circuit_of(high, width - 1), self._circuit_of(low, width - 1)
            self._circuits[scenarios, width] = self._aig.ite(2 * self._block[width - 1], *branches)
        return self._circuits[scenarios, width]
