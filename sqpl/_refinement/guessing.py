"""Guess from the opponent's replies the functions that it follows."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqpl._refinement.learning import Learner
from sqpl._refinement.matrix import Matrix, Reply
from sqpl._refinement.projection import projected


@dataclass
class Backoff:
    """Each try that fails doubles the number of occasions before the next."""

    gap: int = 1
    _waited: int = 0

    def is_due(self) -> bool:
        self._waited += 1
        return self._waited >= self.gap

    def record(self, success: bool) -> None:
        self._waited = 0
        self.gap += 1 if success else self.gap


class Guesser:
    """The player of the matrix has level 0."""

    def __init__(self, matrix: Matrix, first_batch: int, projections: Backoff) -> None:
        self._matrix = matrix
        self._learner = Learner(matrix.space, matrix.literal, matrix.own, first_batch)
        self._projections = projections

    def guesses(self, move: list[int], reply: Reply) -> Iterator[tuple[str, Reply]]:
        """Record that a reply beats a move. Yield any new guesses, each with its kind."""
        matrix = self._matrix
        if strategy := self._learner.observe(move, reply):
            yield "learned strategies", strategy
        if self._projections.is_due():
            asked = dict(zip(matrix.own, move, strict=True))
            replied = dict(zip(matrix.opposed, reply, strict=True))
            strategy = projected(matrix.space, matrix.literal, asked, replied)
            self._projections.record(strategy is not None)
            if strategy:
                yield "projected strategies", strategy
