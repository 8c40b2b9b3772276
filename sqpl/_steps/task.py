"""What an engine is asked for, and where it records its work."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from sqpl._containers.rows import Rows

if TYPE_CHECKING:
    from sqpl._steps.outcome import Verdict
    from sqpl._steps.plays import Plays


class OutOfBudget(Exception):
    """An engine has updated its figures more often than their budget allows."""


class Stats:
    """Named rows of figures, for `--stats` and live progress.

    Every update also tells the listener, so an engine should update something several times a
    second, but not in its innermost loop. No engine may base a decision on the times in here.
    A `budget` of updates stops an engine at the same point in every run.
    """

    def __init__(
        self, listener: Callable[[Rows], None] | None = None, budget: float = math.inf
    ) -> None:
        self.rows: Rows = {}
        self._listener = listener
        self._budget = budget

    def add(self, row: str, **amounts: float) -> None:
        figures = self.rows.setdefault(row, {})
        for name, amount in amounts.items():
            figures[name] = figures.get(name, 0) + amount
        self._tell()

    def set(self, row: str, **values: float) -> None:
        self.rows.setdefault(row, {}).update(values)
        self._tell()

    def get(self, row: str, name: str) -> float:
        return self.rows.get(row, {}).get(name, 0)

    @contextmanager
    def timed(self, row: str) -> Iterator[None]:
        """Add the CPU time, which leaves out the turns of other attempts."""
        start = time.process_time()
        try:
            yield
        finally:
            self.add(row, seconds=time.process_time() - start)

    def _tell(self) -> None:
        self._budget -= 1
        if self._budget < 0:
            raise OutOfBudget
        if self._listener is not None:
            self._listener(self.rows)


@dataclass(frozen=True)
class Task:
    """With `certify`, an engine returns a certified verdict wherever it is able to.
    With `prove`, it attaches a proof wherever it is able to.
    Without `herbrand`, nobody will look further for the functions of a false verdict.
    With `alternatives`, one verdict is never enough, since the caller wants a choice.
    With `plays`, other attempts work on the very same formula.

    `memory` is the number of bytes to plan for. The limit itself is enforced from outside.
    """

    certify: bool = False
    seed: int = 0
    memory: int = 2 << 30
    stats: Stats = field(default_factory=Stats)
    prove: bool = False
    herbrand: bool = True
    alternatives: bool = False
    plays: "Plays | None" = None
    when_decided: Callable[[], object] = bool

    def building_functions(self, value: bool) -> AbstractContextManager[None]:
        """An engine that has its verdict, and only lacks the functions, gets most of the time."""
        if not self.is_met_with(value, certified=False):
            self.when_decided()
        return self.stats.timed("functions")

    def is_met_by(self, verdict: "Verdict") -> bool:
        if self.alternatives:
            return False
        has_functions = self.is_met_with(verdict.value, verdict.certified)
        return has_functions and (verdict.proof is not None) >= self.prove

    def is_met_with(self, value: bool, certified: bool) -> bool:
        """Whether such a verdict has the functions that are wanted, if any are."""
        return certified >= (self.certify and (value or self.herbrand))
