"""Workers for jobs that are many, share one large input, and are ended rather than paused."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

from sqpl._runtime.executor import Job, Link
from sqpl._runtime.race import Entry, Race

# As much as all the other jobs of a race together, so that a pool gets the cores meant for it.
_WEIGHT = 10.0


@dataclass(eq=False)
class Order:
    """`run` gets the pool's input, the bytes that it may plan for, and a link.

    It is ended after `budget` seconds. `run` and its return value must be picklable.
    """

    name: str
    run: Callable[[Any, int, Link], object]
    modules: tuple[str, ...] = ()
    budget: float = math.inf


class Lost:
    """The outcome of an order whose machine went away. The order is not to blame."""


class Pool(Protocol):
    def width(self) -> int:
        """Return how many orders can be under way now."""

    def start(self, order: Order) -> None: ...

    def cancel(self, order: Order) -> None:
        """End an order that `ended` has not returned. It then never will."""

    def ended(self) -> list[tuple[Order, object]]:
        """Return, without waiting, the orders that have ended since the last call.

        The outcome is a return value, a `Failure`, `Lost`, or None if the budget ran out.
        """


class LocalPool:
    """Some cores of a race, under its budget of memory.

    Its owner sets `cores`, and has to advance the race.
    """

    def __init__(self, race: Race, shared: object, memory: int, estimate: int) -> None:
        self.cores = 0
        self._race = race
        self._shared = shared
        self._memory = memory
        self._estimate = estimate
        self._entries: dict[Order, Entry] = {}
        self._ended: dict[Order, object] = {}
        self._served = 0.0

    def width(self) -> int:
        return self.cores

    def start(self, order: Order) -> None:
        job = Job(partial(order.run, self._shared, self._memory), order.modules)
        entry = Entry(order.name, job, _WEIGHT, order.budget, self._estimate)
        entry.on_end = partial(self._take, order)
        self._entries[order] = entry
        self._race.enter(entry)
        # Otherwise a stream of new orders would always go before the race's older jobs.
        entry.served = max(entry.served, self._served)

    def cancel(self, order: Order) -> None:
        self._ended.pop(order, None)
        if order in self._entries:
            self._race.cancel([self._entries.pop(order)])

    def ended(self) -> list[tuple[Order, object]]:
        ended, self._ended = self._ended, {}
        return list(ended.items())

    def _take(self, order: Order, outcome: object) -> None:
        self._served = self._entries.pop(order).served
        self._ended[order] = outcome
