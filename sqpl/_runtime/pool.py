"""The interface of a pool, which runs jobs on this machine or on a cluster."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from sqpl._runtime.job import Job
from sqpl._runtime.local import Worker


class Lost:
    """The outcome of a job whose machine went away. The job is not to blame."""


@dataclass(eq=False)
class Entry:
    """A job in a pool. It is ended after `budget` seconds, and expects to need `estimate` bytes.

    In a race, the entries of lowest `rank` run and the others are paused. The race adds the
    seconds that an entry has had to `unpaid`, for its owner to take.

    Once it `has_ended`, its `outcome` is the job's return value, a `Failure`, `Lost`, or None if
    the budget ran out.
    """

    name: str
    job: Job
    budget: float = math.inf
    estimate: int = 0
    rank: tuple[float, ...] = ()
    unpaid: float = 0.0
    has_ended: bool = False
    outcome: object = None
    # The rest is for a race to keep.
    restarts: int = 2  # How often it starts again after a kill from outside.
    worker: Worker | None = None
    seconds: float = 0.0  # Since its worker started.
    waits_until: float | None = None


class Pool(Protocol):
    def width(self) -> int:
        """Return how many jobs can run at a time now."""

    def enter(self, entry: Entry) -> None: ...

    def cancel(self, entries: Iterable[Entry]) -> None:
        """End those of these entries that have not ended. They then never get an outcome."""

    def advance(self) -> None:
        """Let the jobs run for a moment at most, and mark those that have ended."""
