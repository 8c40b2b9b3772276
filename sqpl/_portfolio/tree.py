"""The AND/OR tree of one formula: what is known of each node, and which nodes are still needed.

The root is the formula as it is read. One fork below it leads to its parts, and another may split
it into cubes. First the value of the root is sought. Then the nodes that this value rests on are
needed again, until they have the evidence that the task wants.
"""

from dataclasses import dataclass, field

import numpy as np

from sqpl._containers.arrays import Vector
from sqpl._errors import SolverError
from sqpl._steps.cubes import Facts, Solution, Split
from sqpl._steps.outcome import Verdict


@dataclass(eq=False)
class Fork:
    """One child with the value `owner` gives it to the parent. The other value takes them all."""

    parent: "Node" = field(repr=False)
    owner: bool
    children: list["Node"] = field(default_factory=list)
    split: Split | None = None  # Without one, the children are parts.

    def deciding(self, done: bool) -> list["Node"]:
        """Return the children that give the parent its value, and with `done` its evidence."""
        known = [each for each in self.children if each.value is not None and each.is_done >= done]
        won = [child for child in known if child.value == self.owner]
        return won[:1] or known * (len(known) == len(self.children))


@dataclass(eq=False)
class Node:
    """It `is_done` once it has its value and the evidence that the task wants.

    `evidence` is what an attempt found at this very node, and `winner` names who found the value.
    `closed` is the share of its cubes that need no more work for its value.
    """

    path: str = ""
    above: Fork | None = field(default=None, repr=False)
    below: Fork | None = None  # Its split into two cubes.
    evidence: Verdict | Solution | None = None
    winner: str = ""
    value: bool | None = None
    is_done: bool = False
    closed: float = 0.0

    def fork(self, owner: bool, paths: list[str], split: Split | None = None) -> Fork:
        fork = Fork(self, owner, split=split)
        fork.children += [Node(self.path + path, fork) for path in paths]
        self.below = fork if split else self.below
        return fork

    def settle(self, evidence: Verdict | Solution, is_done: bool, winner: str) -> None:
        """Take in a verdict on this node, and draw the conclusions above it."""
        self._decide(evidence.value, winner)
        if self.evidence is None or evidence.certified >= self.evidence.certified:
            self.evidence, self.winner = evidence, winner
        self.is_done |= is_done
        node = self
        while fork := node.above:
            node = fork.parent
            if deciding := fork.deciding(done=False):
                winners = dict.fromkeys(child.winner for child in deciding)
                node._decide(bool(deciding[0].value), "cubes" if fork.split else ", ".join(winners))
                node.is_done |= bool(fork.deciding(done=True))
            elif node.value is None and fork.split:
                node.closed = sum(child.closed for child in fork.children) / 2

    def is_needed(self, sought: bool | None) -> bool:
        """`sought` is the value of the root, if that is known."""
        node = self
        while node._is_open(sought):
            if node.above is None:
                return True
            node = node.above.parent
        return False

    def cube(self) -> Vector:
        """Return the signed literals that are true here."""
        pieces: list[Vector] = [np.zeros(0, dtype=np.int32)]
        node = self
        while node.above and (split := node.above.split):
            literal = split.variable if node.path[-1] == "1" else -split.variable
            pieces += split.implied, np.array([literal])
            node = node.above.parent
        return np.concatenate(pieces, dtype=np.int32)

    def facts(self) -> Facts:
        """Return the splits and solutions that its value rests on, with functions if it is done."""
        facts: Facts = []
        pending = [self]
        while pending:
            node = pending.pop()
            if node.below and node.below.split and (below := node.below.deciding(self.is_done)):
                facts.append((node.path, node.below.split))
                pending += below
            else:
                assert isinstance(node.evidence, Solution)
                facts.append((node.path, node.evidence))
        return facts

    def _is_open(self, sought: bool | None) -> bool:
        """Whether it is needed, provided that its parent is."""
        if self.value is not None:
            return self.value == sought and not self.is_done
        if self.above is None or self.above.owner != sought:
            return True
        return all(child.value != sought for child in self.above.children)

    def _decide(self, value: bool, winner: str) -> None:
        if self.value not in (None, value):
            true, false = (winner, self.winner) if value else (self.winner, winner)
            raise SolverError(f"the verdicts disagree: {true} says true, but {false} says false")
        self.value, self.winner, self.closed = value, winner, 1.0
