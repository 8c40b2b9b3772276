"""What a `Solver` keeps between calls, in the calling process or in a worker of its own."""

import os
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial
from typing import Any

from sqpl._errors import LimitReached
from sqpl._incremental.frames import Frames
from sqpl._incremental.levels import Finding
from sqpl._incremental.series import Series
from sqpl._portfolio.request import Request
from sqpl._runtime.limits import Limits
from sqpl._runtime.machine import ulimits
from sqpl._runtime.supervision import Supervisor

# With fewer clauses and gates, a SAT solver gets to look at the clock and at `cancel` often enough.
_FEW_CLAUSES = 20_000
# A worker that ends a call by itself keeps what it has learned, so it gets a moment for that.
_GRACE_SECONDS = 0.2

Change = tuple[Callable[..., None], tuple[object, ...]]


class Session:
    """The series moves to a worker at the first call whose limits could not hold without one.

    That worker has a copy of the stack, and repeats each change to it.
    """

    def __init__(self, stack: Frames, request: Request) -> None:
        self.stack = stack
        self._request = request
        self._series: Series | None = None
        self._worker: Supervisor[Finding | LimitReached] | None = None
        self._changes: list[Change] = []

    def change(self, method: Callable[..., None], *arguments: object) -> None:
        """Call a method of `Frames` on the stack."""
        method(self.stack, *arguments)
        if self._worker is not None:
            self._changes.append((method, arguments))

    def forget(self) -> None:
        if self._worker is not None:
            self._worker.close()
        self._series, self._worker, self._changes = None, None, []

    def decide(self, assumptions: list[int], limits: Limits) -> Finding:
        """As `Series.decide`."""
        limits.check()
        worker = self._worker
        if worker is not None and (worker.memory, worker.owner) != (limits.memory, os.getpid()):
            self.forget()
        is_large = self.stack.size > _FEW_CLAUSES
        needs_worker = limits.memory is not None or ulimits() or (is_large and limits.binds())
        if self._worker is None and not needs_worker:
            return self._decided_here(assumptions, limits)
        try:
            outcome = self._decided_in_worker(assumptions, limits)
        except BaseException:
            self.forget()
            raise
        if isinstance(outcome, LimitReached):
            raise outcome
        return outcome

    def _decided_here(self, assumptions: list[int], limits: Limits) -> Finding:
        series, self._series = self._series or Series(self.stack, self._request), None
        # Ctrl-C can leave a SAT solver in any state, so only a call that ends keeps its own.
        try:
            finding = series.decide(assumptions, limits)
        except LimitReached:
            self._series = series
            raise
        self._series = series
        return finding

    def _decided_in_worker(self, assumptions: list[int], limits: Limits) -> Finding | LimitReached:
        patient = replace(limits, started=limits.started + _GRACE_SECONDS)
        if self._worker is None:
            self._series = None
            self._worker = Supervisor("solver", partial(_calls, self.stack, self._request), limits)
            self._worker.step(patient)
        changes, self._changes = self._changes, []
        return self._worker.step(patient, (changes, assumptions, limits.seconds, limits.started))


def _calls(stack: Frames, request: Request, limits: Limits) -> Generator[Any, Any]:
    series = Series(stack, request)
    outcome: Finding | LimitReached | None = None
    while True:
        changes, assumptions, seconds, started = yield outcome
        for method, arguments in changes:
            method(stack, *arguments)
        try:
            outcome = series.decide(assumptions, replace(limits, seconds=seconds, started=started))
        except LimitReached as limit:
            outcome = limit
