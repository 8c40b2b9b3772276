"""Case splits.

Rule: when many conflicts blame one literal whose function needs no decision, solve the assignments
where it is false apart from those where it is true. In each case the literal is a constant, which
can determine much that decisions would have to find.

Soundness: the cases cover all assignments, and the literal's function reads only universals.

Source: Rabe, Tentrup, Rasmussen and Seshia (CAV 2018).
"""

from dataclasses import dataclass

import numpy as np

from sqpl._containers.arrays import to_vector
from sqpl._engines.determinize.functions import Circuits
from sqpl._engines.determinize.learning import Learner
from sqpl._engines.determinize.settings import Settings
from sqpl._engines.determinize.trail import FunctionTrail
from sqpl._engines.determinize.verifier import Verifier


@dataclass(frozen=True)
class _Waiting:
    """The second case of a split: its literal, the domain around it and the clauses before it."""

    literal: int
    domain: list[int]
    clause_count: int


class Cases:
    """The current case is where all circuits of `domain` are true."""

    def __init__(
        self,
        trail: FunctionTrail,
        learner: Learner,
        circuits: Circuits,
        verifier: Verifier,
        settings: Settings,
    ) -> None:
        self._trail = trail
        self._learner = learner
        self._circuits = circuits
        self._verifier = verifier
        self._settings = settings
        self._waiting: list[_Waiting] = []
        self._window = float(settings.split_window)
        self._window_start = 0
        self.domain: list[int] = []
        self.splits = 0

    def split(self) -> bool:
        """At the checked base level, split if some literal is worth it, and say whether."""
        trail = self._trail
        conflicts = self._learner.conflicts - self._window_start
        if conflicts < self._window:
            return False
        constant = to_vector(trail.constant).reshape(-1, 2).any(axis=1)
        blame = to_vector(self._learner.blame) * np.repeat(
            (to_vector(trail.level) >= 0) & ~constant, 2
        )
        self._start_window()
        literal = int(blame.argmax())
        if blame[literal] <= self._settings.split_share * conflicts:
            return False
        self.splits += 1
        self._window *= self._settings.window_growth
        self._waiting.append(_Waiting(literal, self.domain, trail.clauses.count))
        trail.open_level()
        # The conflicts arose where the literal is false, so a refutation is likelier there.
        return self._enter(literal ^ 1) or self.advance()

    def advance(self) -> bool:
        """Leave the current case for the next that is not empty. Return False if none is left."""
        while self._waiting:
            case = self._waiting.pop()
            self._learner.backjump(len(self._waiting))
            self._trail.leave_cases(case.clause_count)
            self.domain = case.domain
            if self._enter(case.literal):
                return True
        return False

    def _enter(self, literal: int) -> bool:
        self.domain = [*self.domain, self._circuits.function[literal >> 1] ^ (literal & 1)]
        if not self._verifier.confine(self.domain):
            return False
        self._trail.assume(literal)
        self._trail.reconsider_all()
        self._start_window()
        return True

    def _start_window(self) -> None:
        to_vector(self._learner.blame)[:] = 0
        self._window_start = self._learner.conflicts
