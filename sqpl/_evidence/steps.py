"""The needed steps of a checked Q-resolution proof, with each term negated into a clause."""

from dataclasses import dataclass

from sqpl._steps.proof import Resolution


@dataclass(frozen=True, slots=True)
class Step:
    """The literals of the winner and of the loser. `pivot` is as the first parent has it, or 0."""

    winners: list[int]
    losers: list[int]
    parents: list[int]
    pivot: int


def needed_steps(proof: Resolution, levels: list[int]) -> list[Step]:
    root = proof.root()
    assert root is not None
    parents_of: dict[int, list[int]] = {}
    stack = [root]
    while stack:
        index = stack.pop()
        if index not in parents_of:
            parents_of[index] = [parent for parent in proof.parents[index].tolist() if parent >= 0]
            stack += parents_of[index]
    position = {index: place for place, index in enumerate(sorted(parents_of))}
    sign = -1 if proof.value else 1
    steps: list[Step] = []
    for index in position:
        sides: tuple[list[int], list[int]] = [], []
        for literal in proof.step(index):
            sides[levels[abs(literal)] % 2 == proof.value].append(sign * literal)
        parents = [position[parent] for parent in parents_of[index]]
        pivot = 0
        if len(parents) == 2:
            [pivot] = set(steps[parents[0]].losers).difference(sides[1])
        steps.append(Step(*sides, parents, pivot))
    return steps
