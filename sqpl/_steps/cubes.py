"""What is known of a formula under a cube, and how that is joined into one verdict.

A cube is named by its path: "01" is the false branch of the first split, then the true branch of
the next. It holds those two literals, and all that the two splits imply.

Soundness: the variable x of a split is outermost among those that still occur. If its owner wins
one branch, that value and that branch's strategy win. Otherwise the opponent wins both, by
ite(x, one strategy, the other), and every variable that still occurs and is the opponent's may read
x. Variables that no longer occur can take any constant.

Source: Heisinger, Seidl and Biere, "ParaQooba: A Fast and Flexible Framework for Parallel and
Distributed QBF Solving" (2023), for the tree. It does not join strategies.
"""

from dataclasses import dataclass

import numpy as np

from sqpl._containers.arrays import Vector, to_ints, to_vector
from sqpl._formula.aig import FALSE, TRUE, Aig
from sqpl._formula.prefix import Prefixed
from sqpl._steps.outcome import Verdict


@dataclass(frozen=True, eq=False)
class Split:
    """Make the `implied` literals true, then branch on `variable`, with `seconds` for each branch.

    A strategy for what an implied literal leaves must also win before it, with that constant added.
    """

    implied: Vector
    variable: int
    seconds: float


@dataclass(frozen=True, eq=False)
class Solution:
    """A verdict whose size does not depend on the number of the formula's variables.

    `variables` have the `functions`, and the winner's other variables are false. The gates are
    numbered on from the formula's variables, and read `lefts` and `rights`.
    """

    value: bool
    certified: bool
    variables: Vector
    functions: Vector
    lefts: Vector
    rights: Vector

    @staticmethod
    def of(verdict: Verdict, formula: Prefixed) -> "Solution":
        functions = np.array(verdict.functions, dtype=np.int32)
        kept = (formula.universal != verdict.value) & (functions != FALSE)
        if not verdict.certified:
            kept &= formula.levels == formula.outer_level
        variables, aig = np.flatnonzero(kept), Aig(formula.variable_count)
        inputs = range(0, 2 * len(functions), 2)
        roots = aig.copy_from(verdict.aig, functions[variables].tolist(), inputs)
        lefts, rights = (fanins[len(functions) :].copy() for fanins in aig.fanins())
        return Solution(
            verdict.value, verdict.certified, variables, np.array(roots, np.int32), lefts, rights
        )


# Facts by path. Those of a path come before those of its extensions.
Facts = list[tuple[str, Split | Solution]]


def joined(formula: Prefixed, facts: Facts, certify: bool) -> Verdict:
    """Join a tree whose leaves have one winner. A split has the branches that its value needs."""
    solutions = [fact for _, fact in facts if isinstance(fact, Solution)]
    certified = certify and all(solution.certified for solution in solutions)
    verdict = Verdict.blank(formula, solutions[0].value, certified)
    levels, strategies = formula.levels.tolist(), dict[str, dict[int, int]]()
    for path, fact in reversed(facts):
        if isinstance(fact, Solution):
            strategies[path] = _strategy(fact, formula, verdict)
            continue
        low, high = (strategies.pop(path + branch, None) for branch in "01")
        strategy: dict[int, int] = {}
        if low is None or high is None:
            strategy = {**(low or high or {}), fact.variable: TRUE if low is None else FALSE}
        elif certified:
            for v in sorted(low.keys() | high.keys()):
                if levels[v] > levels[fact.variable]:
                    branches = high.get(v, FALSE), low.get(v, FALSE)
                    strategy[v] = verdict.aig.ite(2 * fact.variable, *branches)
        for literal in fact.implied.tolist():
            if levels[abs(literal)] % 2 != verdict.value:
                strategy[abs(literal)] = TRUE if literal > 0 else FALSE
        strategies[path] = strategy
    for variable, function in strategies[""].items():
        verdict.functions[variable] = function
    return verdict


def _strategy(solution: Solution, formula: Prefixed, whole: Verdict) -> dict[int, int]:
    """Return the functions in the graph of `whole`, or only the first move if that needs none."""
    variables, functions = solution.variables, solution.functions
    if whole.certified:
        image = whole.aig.conjoin_pairs(to_ints(solution.lefts), to_ints(solution.rights))
        functions = to_vector(image)[functions >> 1] ^ (functions & 1)
    else:
        is_outermost = formula.levels[variables] == formula.outer_level
        variables, functions = variables[is_outermost], functions[is_outermost]
    return dict(zip(variables.tolist(), functions.tolist(), strict=True))
