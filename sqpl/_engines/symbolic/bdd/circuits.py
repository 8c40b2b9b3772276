"""Diagrams as circuits."""

from sqpl._engines.symbolic.bdd.forest import Diagram, Forest
from sqpl._formula.aig import FALSE, TRUE, Aig


class Circuits:
    """Builds in `aig`, whose inputs include the forest's variables."""

    def __init__(self, forest: Forest, aig: Aig) -> None:
        self.aig = aig
        self._forest = forest
        self._literals = {forest.true: TRUE, forest.false: FALSE}

    def of(self, diagram: Diagram) -> int:
        forest, literals = self._forest, self._literals
        if diagram not in literals:
            for node, bit, low, high in forest.bottom_up(diagram, literals):
                literal = self.aig.ite(2 * forest.variables[bit], literals[high], literals[low])
                literals[node], literals[~node] = literal, literal ^ 1
        return literals[diagram]

    def choices(self, goal: Diagram, variables: int) -> list[tuple[int, int]]:
        """Return functions that reach the goal wherever they can, each after those it reads."""
        forest, choices = self._forest, []
        for bit in reversed(forest.top_down(variables)):
            high, low = forest.cofactor(goal, bit, True), forest.cofactor(goal, bit, False)
            choice = forest.between(high & ~low, low & ~high)
            choices.append((forest.variables[bit], self.of(choice)))
            goal = high | low
        return choices[::-1]
