# cython: infer_types=True
"""Resubstitution with all the freedom that a specification leaves.

Rule: a gate matters only under the inputs at which the functions meet the specification, and would
break it if that gate were inverted. Any circuit that agrees with it there may take its place.
Replacements that gain nothing, and a few that lose, lead out of local minima.

Soundness: at each input the gate either keeps its value, or is inverted where that does no harm.
That is proved if all inputs are simulated. Otherwise the caller has to prove each replacement.

Sources: Muroga, Kambayashi, Lai and Culliney, "The Transduction Method" (1989); Lee, Riener,
Mishchenko, Brayton and De Micheli, "A Simulation-Guided Paradigm for Logic Synthesis" (TCAD 2022).
"""

import numpy as np

from sqpl._containers.arrays import Ints, Vector, filled, to_ints
from sqpl._containers.stack import Stack
from sqpl._formula.aig import Aig, trimmed
from sqpl._optimizer.network import Network
from sqpl._optimizer.search import MOST_GATES, Improver


class Resubstitution:
    """The inputs of `specification` are those of `aig`, followed by one for each of `roots`.

    It is met where its literal `holds`. `patterns` has a row of words for each input. Unless
    `observes`, a gate matters wherever the specification is met, which is easier to prove.
    """

    def __init__(
        self,
        aig: Aig,
        roots: list[int],
        specification: Aig,
        holds: int,
        patterns: Vector,
        observes: bool,
        seed: int,
    ) -> None:
        self.circuit = Network(aig, patterns.shape[1])
        self.judge = Network(specification, patterns.shape[1])
        self.holds = holds
        self.observes = observes
        self.search = Improver(patterns.shape[1], seed)
        self.stack = Stack()
        self.roots = to_ints(roots)
        self.uses = self.reads = filled(0)
        self.simulate(patterns)

    def simulate(self, patterns: Vector) -> None:
        self.circuit.rows()[1 : len(patterns) + 1] = patterns
        self.judge.rows()[1 : len(patterns) + 1] = patterns
        self.adopt(self.circuit.aig, np.asarray(self.roots).tolist())

    def adopt(self, aig: Aig, roots: list[int]) -> None:
        """Go on with this circuit, in which the roots read every gate."""
        self.roots = to_ints(roots)
        self.circuit.replace(aig)
        self.uses, self.reads = filled(aig.size), filled(aig.size)
        for index in range(len(self.roots)):
            self.judge.feed(aig.inputs + 1 + index, self.circuit, self.roots[index])
            self.uses[self.roots[index] >> 1] += 1
        self.judge.simulate()
        for node in range(aig.inputs + 1, aig.size):
            self.uses[aig.left[node] >> 1] += 1
            self.uses[aig.right[node] >> 1] += 1

    def is_sometimes_unmet(self) -> bool:
        return bool((self.judge.rows()[self.holds >> 1] != (self.holds & 1) - 1).any())

    def propose(self, node: int, most_loss: int) -> bool:
        """Look for a replacement of a gate that adds at most this many gates, or saves some."""
        search, aig = self.search, self.circuit.aig
        self._find_care(node)
        own = self._release(node)
        self._find_divisors(node, True)
        found = search.find(self.circuit.words, min(own - 1, MOST_GATES), 0)
        if not found and most_loss >= 0:
            self._find_divisors(node, False)
            found = search.find(self.circuit.words, 2, 1 + most_loss)
            found = found and not self._is_unchanged(node)
        loss = search.gates - own
        for index in range(search.gates + 1 if found else 0):
            loss += self._count(search.operands[index] >> 1, 1)
        for index in range(search.gates + 1 if found else 0):
            self._count(search.operands[index] >> 1, -1)
        self._count(aig.left[node] >> 1, 1)
        self._count(aig.right[node] >> 1, 1)
        return found and loss <= most_loss

    def replacement(self, aig: Aig, image: list[int]) -> int:
        """Build the last proposal in a graph that has literal `image[n]` for each node n."""
        return self._chain(aig, to_ints(image))

    def replaced(self, node: int) -> tuple[Aig, list[int]]:
        """Return the circuit with the last proposal in the gate's place."""
        old = self.circuit.aig
        new, image = Aig(old.inputs), filled(old.size)
        for each in range(old.inputs + 1):
            image[each] = 2 * each
        # The replacement may read any gate that does not read the node, so those go first.
        for reads in range(2):
            for gate in range(old.inputs + 1, old.size):
                if gate == node and reads:
                    image[gate] = self._chain(new, image)
                elif self.reads[gate] == reads:
                    first, second = old.left[gate], old.right[gate]
                    image[gate] = new.conjoin(
                        image[first >> 1] ^ (first & 1), image[second >> 1] ^ (second & 1)
                    )
        roots = []
        for index in range(len(self.roots)):
            roots.append(image[self.roots[index] >> 1] ^ (self.roots[index] & 1))
        return trimmed(new, roots)

    def _chain(self, aig: Aig, image: Ints) -> int:
        search, result = self.search, 1
        for index in range(search.gates, -1, -1):
            operand = search.operands[index]
            result = aig.conjoin(result, image[operand >> 1] ^ (operand & 1))
            if index < search.gates:
                result ^= search.signs[index]
        return result

    def _is_unchanged(self, node: int) -> bool:
        search, aig = self.search, self.circuit.aig
        one, other = search.operands[0], search.operands[1]
        same = max(one, other) == aig.left[node] and min(one, other) == aig.right[node]
        return search.gates == 1 and same

    def _find_care(self, node: int) -> None:
        circuit, judge, width = self.circuit, self.judge, self.circuit.width
        if self.observes:
            circuit.flip(node)
            for index in range(len(self.roots)):
                judge.feed_flipped(circuit.aig.inputs + 1 + index, circuit, self.roots[index])
            judge.propagate(judge.aig.inputs + 1)
        top, sign = self.holds >> 1, -(self.holds & 1)
        for k in range(width):
            care = judge.words[top * width + k] ^ sign
            if self.observes:
                care &= ~(judge.flipped[top * width + k] ^ sign) if judge.differs[top] else 0
            self.search.sets[k] = care & ~circuit.words[node * width + k]
            self.search.sets[width + k] = care & circuit.words[node * width + k]

    def _find_divisors(self, node: int, only_shared: bool) -> None:
        aig, divisors = self.circuit.aig, self.search.divisors
        divisors.size = 0
        for other in range(aig.size):
            self.reads[other] = other == node or (
                other > node
                and (self.reads[aig.left[other] >> 1] or self.reads[aig.right[other] >> 1])
            )
            is_free = self.uses[other] > 0 or other <= aig.inputs
            if not self.reads[other] and (is_free or not only_shared):
                divisors.push(other)

    def _release(self, node: int) -> int:
        """Take away a gate's uses of others, and return how many gates then go, itself included."""
        aig = self.circuit.aig
        return 1 + self._count(aig.left[node] >> 1, -1) + self._count(aig.right[node] >> 1, -1)

    def _count(self, root: int, change: int) -> int:
        """Add 1 or -1 to a node's uses. Return how many gates come into use or go out of it."""
        aig, stack, switched = self.circuit.aig, self.stack, 0
        stack.push(root)
        while stack.size:
            node = stack.pop()
            self.uses[node] += change
            if node > aig.inputs and self.uses[node] == (change > 0):
                switched += 1
                stack.push(aig.left[node] >> 1)
                stack.push(aig.right[node] >> 1)
        return switched
