"""Prove or refute by SAT that a change to a circuit is harmless."""

from sqpl._formula.aig import FALSE, Aig
from sqpl._optimizer.patterns import Patterns
from sqpl._sat.encoder import Encoder
from sqpl._sat.solver import Sat

_GROWTH = 3
_ALLOWANCE = 2000


class Referee:
    """Questions are literals of `aig`, in which the versions of a circuit share their gates."""

    def __init__(self, inputs: int, patterns: Patterns, size: int) -> None:
        self._patterns = patterns
        self._most_nodes = _GROWTH * size + _ALLOWANCE
        self._renew(inputs)

    def copied(self, aig: Aig, roots: list[int]) -> list[int]:
        """Begin a question. Literals from earlier ones may no longer be used."""
        if self.aig.size > self._most_nodes:
            self._renew(self.aig.inputs)
        return self.aig.copy_from(aig, roots, range(0, 2 * aig.inputs + 1, 2))

    def are_possible(self, literals: list[int], conflicts: int) -> bool | None:
        """Whether they can all be true, or None if that is hard. An example joins the patterns."""
        if FALSE in literals:
            return False
        encoder = self._encoder
        assumptions = list(map(encoder.literal, literals))
        answer = encoder.sat.solve_within(conflicts, assumptions)
        if answer:
            self._patterns.add_model(encoder)
        elif answer is False:
            encoder.sat.add([-literal for literal in assumptions])
        return answer

    def _renew(self, inputs: int) -> None:
        self.aig = Aig(inputs)
        self._encoder = Encoder(self.aig, Sat("bounded"))
