"""Take a specification apart at a disjunction whose cases have equations for the outputs.

Rule: R ∧ (A ∨ B) has the cases R ∧ A and R ∧ B. Each is solved for what its equations give, and may
then be taken apart again. A sorter has a case for each permutation, and no output is left in any.

Soundness: an input has a solution exactly if it has one in some case.

Source: Akshay, Chakraborty, John and Shah, "Towards Parallel Boolean Functional Synthesis"
(TACAS 2017), for disjunctions.
"""

from typing import NamedTuple

from sqpl._formula.aig import FALSE, TRUE
from sqpl._formula.workspace import Workspace
from sqpl._structure.equations import solution, substituted

_MOST_CASES = 512
_MOST_VISITED = 2_000_000  # Nodes, summed over the cases that are tried.
_DISJUNCTIONS_TRIED = 2
# On average a case must solve this many outputs, and this share of those that are left.
_FEWEST_SOLVED = 3
_LEAST_SHARE = 0.1


class Case(NamedTuple):
    """`goal` and the `solved` outputs' literals read only inputs and the other outputs."""

    goal: int
    solved: dict[int, int]

    def then(self, space: Workspace, part: "Case") -> "Case":
        """Return a case of this one's goal as a case of the whole."""
        literals = substituted(space, self.solved.values(), part.solved)
        return Case(part.goal, part.solved | dict(zip(self.solved, literals, strict=True)))


def cases_of(space: Workspace, goal: int, level: int) -> list[Case]:
    """The outputs have `level`, which is the deepest. The goal may be its own only case."""
    cases, done = [Case(goal, {})], 0
    room = min(_MOST_CASES, _MOST_VISITED // space.size)
    while done < len(cases):
        parts = _split(space, cases[done].goal, level, room)
        if parts is None:
            done += 1
            continue
        room -= len(parts)
        cases[done : done + 1] = [cases[done].then(space, p) for p in parts if p.goal != FALSE]
    return cases


def _split(space: Workspace, goal: int, level: int, most: int) -> list[Case] | None:
    outputs = {node for node in space.inputs_below(goal) if space.level[node] == level}
    needed = max(_FEWEST_SOLVED, _LEAST_SHARE * len(outputs))
    conjuncts, options = space.conjuncts(goal, level), []
    for conjunct in conjuncts:
        disjuncts = [part ^ 1 for part in space.conjuncts(conjunct ^ 1, level)]
        widths = [len(space.conjuncts(disjunct, level)) for disjunct in disjuncts]
        if 1 < len(disjuncts) <= most and max(widths) >= _FEWEST_SOLVED:
            options.append((max(widths), conjunct, disjuncts))
    for _, conjunct, disjuncts in sorted(options, reverse=True)[:_DISJUNCTIONS_TRIED]:
        others = space.all_of([other for other in conjuncts if other != conjunct])
        cases = [_case(space, others, disjunct, outputs) for disjunct in disjuncts]
        solved = sum(literal > TRUE for case in cases for literal in case.solved.values())
        if solved >= needed * len(cases):
            return cases
    return None


def _case(space: Workspace, others: int, disjunct: int, outputs: set[int]) -> Case:
    [rest] = substituted(space, [others], {disjunct >> 1: TRUE ^ (disjunct & 1)})
    goal = space.conjoin(disjunct, rest)
    solved = solution(space, [goal], outputs)
    return Case(substituted(space, [goal], solved)[0], solved)
