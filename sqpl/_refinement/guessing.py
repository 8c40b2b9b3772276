"""Guess from the opponent's replies the functions that it follows."""

from collections.abc import Iterator

from sqpl._refinement.backoff import Backoff
from sqpl._refinement.gates import GateSearch
from sqpl._refinement.learning import Learner
from sqpl._refinement.matrix import Matrix, Reply
from sqpl._refinement.projection import projected

_MOST_KEPT = 64
_EXTRA_NODES = 150_000


class Guesser:
    """The player of the matrix has level 0. The matrix of a whole formula gets more effort."""

    def __init__(
        self, matrix: Matrix, first_batch: int, projections: Backoff, is_whole: bool
    ) -> None:
        self._matrix = matrix
        self._learner = Learner(matrix.space, matrix.literal, matrix.own, first_batch)
        self._projections = projections
        self._extra_nodes = _EXTRA_NODES * is_whole
        self._gates: GateSearch | None = None
        self._samples: list[list[int]] = []
        self._replies = 0
        self._next_search = first_batch // 2
        self._gap = 1

    def guesses(self, move: list[int], reply: Reply) -> Iterator[tuple[str, Reply, int]]:
        """Record that a reply beats a move. Yield any new guesses, each with its kind and its copy.

        The copy is the constant false if the guess is known to beat every move.
        """
        matrix = self._matrix
        if strategy := self._learner.observe(move, reply):
            yield "learned strategies", strategy, matrix.at(strategy)
        if self._projections.is_due() and (strategy := self._projected(move, reply)):
            yield "projected strategies", strategy, matrix.at(strategy)
        if move and reply and (found := self._of_gates(move, reply)):
            yield "strategies of gates", *found

    def _projected(self, move: list[int], reply: Reply) -> Reply | None:
        matrix = self._matrix
        asked = dict(zip(matrix.own, move, strict=True))
        replied = dict(zip(matrix.opposed, reply, strict=True))
        strategy = projected(matrix.space, matrix.literal, asked, replied)
        self._projections.record(None if strategy is None else self._projections.gap + 1)
        return strategy

    def _of_gates(self, move: list[int], reply: Reply) -> tuple[Reply, int] | None:
        """A guess that simulation could not beat is nearly right, so the next comes soon."""
        self._replies += 1
        if self._next_search - self._replies < _MOST_KEPT:
            self._samples.append(move + reply)
        if self._replies < self._next_search:
            return None
        self._gates = self._gates or GateSearch(self._matrix, self._extra_nodes)
        found, self._samples = self._gates.guess(self._samples, self._replies), []
        if found is None:
            self._next_search *= 3
        else:
            self._next_search += self._gap
            self._gap += 1 + self._gap // 2
        return found
