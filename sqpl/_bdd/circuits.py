"""Turn BDDs into circuits, and read from a BDD functions that make it true."""

from sqpl._bdd.forest import Diagram, Forest, bits_of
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

    def choices(
        self, goal: Diagram, variables: int, care: Diagram | None = None
    ) -> list[tuple[int, int]]:
        """Return functions that reach the goal wherever they can, each after those it reads.

        With `care`, they need do so only there, and each reads as few variables as will do.
        """
        forest, choices = self._forest, []
        for bit in reversed(forest.top_down(variables)):
            high, low = forest.cofactor(goal, bit, True), forest.cofactor(goal, bit, False)
            inside, outside = high & ~low, low & ~high
            if care is not None:
                inside, outside = self._widened(inside & care, outside & care)
            choices.append((forest.variables[bit], self.of(forest.between(inside, outside))))
            goal = high | low
        return choices[::-1]

    def choices_along_paths(self, goal: Diagram, variables: int) -> list[tuple[int, int]]:
        """Like `choices`, in a few gates for each node of the goal. They read no chosen variable.

        The circuit follows one path from the root of the goal's BDD. At a variable that is not
        chosen, it takes the branch for that variable's value. At a chosen one it takes a branch
        from which true can still be reached, and that gives the variable its value. Where true
        cannot be reached any values will do, so a node with false as a branch needs no test.

        This is witness extraction from a decomposable form, as in Akshay, Arora, Chakraborty,
        Krishna, Raghunathan and Shah (FMCAD 2019).
        """
        forest, aig = self._forest, self.aig
        can_win = {forest.true: TRUE, forest.false: FALSE}
        nodes = []
        for node, bit, low, high in forest.bottom_up(goal, can_win):
            if variables >> bit & 1:
                test = can_win[low] ^ 1
                can_win[node] = aig.disjoin(can_win[low], can_win[high])
            else:
                test = 2 * forest.variables[bit]
                can_win[node] = aig.ite(test, can_win[high], can_win[low])
            if forest.false in (low, high):
                test = int(low == forest.false)
            nodes.append((node, bit, low, high, test))
        reached = {goal: TRUE}
        functions = dict.fromkeys(bits_of(variables), FALSE)
        for node, bit, low, high, test in reversed(nodes):
            here = reached.pop(node)
            up = aig.conjoin(here, test)
            reached[high] = aig.disjoin(reached.get(high, FALSE), up)
            reached[low] = aig.disjoin(reached.get(low, FALSE), aig.conjoin(here, test ^ 1))
            if bit in functions:
                functions[bit] = aig.disjoin(functions[bit], up)
        return [(forest.variables[bit], function) for bit, function in functions.items()]

    def _widened(self, inside: Diagram, outside: Diagram) -> tuple[Diagram, Diagram]:
        """Quantify away each variable that is not needed to keep the two apart."""
        read = self._forest.support(inside) | self._forest.support(outside)
        return widened(self._forest, inside, outside, [self._forest.top_down(read)[::-1]])


def widened(
    forest: Forest, inside: Diagram, outside: Diagram, waiting: list[list[int]]
) -> tuple[Diagram, Diagram]:
    """Quantify away what the two do not need to stay apart, the last of these lists first.

    Most variables can go, so a list is tried whole, and then by halves.
    """
    while waiting:
        dropped = waiting.pop()
        mask = sum(1 << bit for bit in dropped)
        wider = forest.project(inside, mask)
        if wider & outside == forest.false:
            inside, outside = wider, forest.project(outside, mask)
        elif len(dropped) > 1:
            waiting += dropped[len(dropped) // 2 :], dropped[: len(dropped) // 2]
    return inside, outside
