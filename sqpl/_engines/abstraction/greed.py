"""Moves for ∀∃ clauses that SAT would not come up with, by local search.

Rule: a good reply satisfies nearly all clauses by itself, and so beats many moves. Where there is
none, a good universal move leaves as many clauses as it can to the reply.

Soundness: any move may be tried, and any reply gives a sound refinement.

Compare the MaxSAT heuristics of Janota and Marques-Silva, "Abstraction-Based Algorithm for 2QBF"
(SAT 2011).
"""

import numpy as np

from sqpl._containers.arrays import Mask, Vector
from sqpl._engines.abstraction.annealing import Annealer
from sqpl._formula.pcnf import Pcnf
from sqpl._refinement.backoff import Backoff

_MIXED_SHARE = 0.9
_MOST_LITERALS = 100_000
_MOST_LEFT = 12  # A reply that leaves more clauses to the universals beats few other moves.
_UNBREAKABLE = 1000
_DENSITY = 0.3
_FORGIVING = 1 / 256
_REPLY_SWEEPS, _REPLY_TEMPERATURE = 200, 0.35
_MOVE_SWEEPS, _MOVE_TEMPERATURE = 5, 1.0
_MOVES_IN_TURN = 4  # SAT finds one of so many moves, which ensures progress.


def suits(formula: Pcnf) -> bool:
    """Where few clauses have a universal, the others say more than any count of clauses does."""
    is_small = len(formula.literals) <= _MOST_LITERALS
    if not is_small or formula.outer_level != 1 or formula.levels.max() != 2:
        return False
    mixed = np.count_nonzero(formula.clauses_with(formula.universal[np.abs(formula.literals)]))
    return int(mixed) >= _MIXED_SHARE * formula.clause_count


class Greed:
    """An assignment has 0 or 1 for each variable of the formula."""

    def __init__(self, formula: Pcnf, seed: int) -> None:
        self._formula = formula
        self._random = np.random.default_rng(seed)
        self._clauses = formula.clause_of_literal()
        self._variables = np.abs(formula.literals)
        self._is_universal = formula.universal[self._variables]
        self._moves = self._annealer(self._is_universal)
        self._replies = self._annealer(~self._is_universal)
        self._is_mixed = formula.clauses_with(self._is_universal)
        self._backoff = Backoff(_FORGIVING)
        self._turns = 0
        self._move: Vector = np.zeros(len(formula.levels), dtype=np.int32)

    def reply(self, play: Vector) -> Vector | None:
        """Return a reply that still wins this play, if it leaves few clauses to the universals."""
        if not self._backoff.is_due():
            return None
        is_true = play[self._variables] == (self._formula.literals > 0)
        is_met = self._formula.clauses_with(is_true & self._is_universal)
        weights = np.where(is_met, 1, np.where(self._is_mixed, 2, _UNBREAKABLE))
        steps = self._steps(True, _REPLY_SWEEPS, _REPLY_TEMPERATURE)
        reply = self._replies.best(play, weights, *steps)
        is_good = self._replies.weight <= _MOST_LEFT
        self._backoff.record(_FORGIVING if is_good else None)
        return reply if is_good else None

    def move(self) -> Vector | None:
        """Return a move that leaves many clauses to the reply, unless good replies are found."""
        self._turns += 1
        if self._backoff.gap <= 1 or self._turns % _MOVES_IN_TURN == 0:
            return None
        self._move ^= self.random_values(len(self._move))
        steps = self._steps(False, _MOVE_SWEEPS, _MOVE_TEMPERATURE)
        self._move = self._moves.best(self._move, -1 * self._is_mixed, *steps)
        return self._move

    def random_values(self, count: int) -> list[int]:
        values: list[int] = self._random.binomial(1, _DENSITY, count).tolist()
        return values

    def _steps(self, player: bool, sweeps: int, temperature: float) -> tuple[Vector, Vector]:
        offers = np.tile(self._formula.owned_by(player), sweeps)
        return offers, self._random.exponential(temperature, len(offers)).astype(np.int32)

    def _annealer(self, is_chosen: Mask) -> Annealer:
        codes = 2 * self._variables + (self._formula.literals < 0)
        lengths = np.bincount(self._clauses[is_chosen], minlength=self._formula.clause_count)
        return Annealer(codes[is_chosen], lengths, len(self._formula.levels))
