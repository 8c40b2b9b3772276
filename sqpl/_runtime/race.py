"""The pool on this machine, whose jobs share some cores and one budget of memory.

Time: the jobs of lowest rank run, and the others are paused.

Memory: a job starts only if its estimate fits. When the budget is spent, one is dropped and queued
again, with an estimate based on what it has used. If it still does not fit once the race has run
twice as long, others make room for it, so each job gets its chance at the whole budget.
"""

import time
from collections.abc import Callable, Iterable
from typing import Self, TypeVar, cast

from sqpl._containers.rows import Rows
from sqpl._errors import LimitReached, SolverError
from sqpl._runtime.job import Failure, Job
from sqpl._runtime.limits import Alarm, Limits
from sqpl._runtime.local import LocalExecutor
from sqpl._runtime.memory import MEGABYTE
from sqpl._runtime.pool import Entry

_TICK_SECONDS = 0.01
# Every tick takes time from the jobs on a single core, so ticks grow with the age of the run.
_TICKS_SO_FAR, _LONGEST_TICK = 30, 0.03
_STALLED_SECONDS = 2.0
_SHORTEST_WAIT = 1.0
# Memory is sampled, so leave room for what a worker can touch between two samples.
_MARGIN = 24 * MEGABYTE
_FASTEST_GROWTH = 2000 * MEGABYTE  # For each second and core.
_LONGEST_GAP = 0.25

Value = TypeVar("Value")


class Race:
    """Use as a context manager: on leaving it no worker remains, and `rows` has the figures.

    Crashes are then reported, unless an error has named them. When `supervising`, the jobs are no
    attempts, and that is left to the caller.
    """

    def __init__(self, cores: int, limits: Limits, rows: Rows, supervising: bool = False) -> None:
        self.entries: list[Entry] = []
        self.cores = cores
        self._limits = limits
        self._rows = rows
        self._supervising = supervising
        self._executor = LocalExecutor(limits, supervising)
        self.failures: dict[str, Failure] = {}
        self._running: list[Entry] = []
        self._next_sample = time.monotonic() + _TICK_SECONDS
        self._in_use = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel(self.entries)
        for name, failure in self.failures.items():
            if not (self._supervising or failure.out_of_memory or failure.killed):
                notice = f"the attempt {name} crashed, which is a defect in sqpl: {failure.cause}"
                self._limits.log(Alarm(notice))

    def width(self) -> int:
        return self.cores

    def enter(self, entry: Entry) -> None:
        self.entries.append(entry)

    def cancel(self, entries: Iterable[Entry]) -> None:
        entries = [entry for entry in entries if entry in self.entries]
        for entry in entries:
            if entry.worker is not None:
                entry.worker.cancel()
        for entry in entries:
            self._stop(entry)
            self.entries.remove(entry)

    def advance(self) -> None:
        self._limits.check()
        self._take_turns()
        before = time.monotonic()
        tick = min(
            self._limits.elapsed() / _TICKS_SO_FAR, _LONGEST_TICK, self._next_sample - before
        )
        self._executor.wait(max(tick, _TICK_SECONDS))
        spent = time.monotonic() - before
        for entry in self._running:
            entry.seconds += spent
            entry.unpaid += spent
        for entry in self._started():
            if entry.worker is not None and entry.worker.finished:
                self._end(entry, entry.worker.outcome)
            elif entry.seconds >= entry.budget:
                self._end(entry, None)
        self._relieve_memory()

    def exhausted(self) -> Exception:
        """Return the reason why no job is left."""
        if any(failure.out_of_memory for failure in self.failures.values()):
            return LimitReached("memory limit")
        causes = [f"{name}: {failure.cause}" for name, failure in self.failures.items()]
        if causes and all(failure.killed for failure in self.failures.values()):
            return LimitReached("; ".join(causes))
        self.failures.clear()  # The error names them.
        return SolverError("; ".join(causes) or "every attempt gave up")

    def _take_turns(self) -> None:
        chosen: list[Entry] = []
        for entry in sorted(self.entries, key=lambda entry: entry.rank):
            if len(chosen) < self.cores and (entry.worker or self._admits(entry, chosen)):
                chosen.append(entry)
        for entry in self._running:
            if entry not in chosen and entry.worker is not None:
                entry.worker.pause()
        for entry in chosen:
            if entry.worker is None:
                entry.worker, entry.waits_until = self._executor.start(entry.job), None
            entry.worker.resume()
        self._running = chosen
        self._limits.tell(
            {entry.name: entry.worker.rows.get("progress", {}) for entry in chosen if entry.worker}
        )

    def _end(self, entry: Entry, outcome: object) -> None:
        if isinstance(outcome, Failure) and outcome.killed and entry.restarts:
            entry.restarts -= 1
            self._limits.log(f"{entry.name} was {outcome.cause}, and starts again")
            self._stop(entry)
            return
        self.cancel([entry])
        entry.has_ended, entry.outcome = True, outcome
        if isinstance(outcome, Failure):
            self.failures[entry.name] = outcome
            self._count(entry, "out of memory" if outcome.out_of_memory else "crashed")

    def _admits(self, entry: Entry, chosen: list[Entry]) -> bool:
        promised = sum(other.estimate for other in chosen if other.worker is None)
        others = [other for other in self._started() if other not in chosen]
        while self._in_use + promised + entry.estimate > self._ceiling() and (others or chosen):
            if entry.waits_until is None:
                self._queue(entry, "waits")
            if chosen or self._limits.elapsed() < (entry.waits_until or 0):
                return False
            victim = self._victim(others)
            others.remove(victim)
            self._drop(victim)
        return True

    def _relieve_memory(self) -> None:
        """Drop a job if memory is short, or end it if it does not even fit alone."""
        if time.monotonic() < self._next_sample:
            return
        started = self._started()
        if self._measure() <= self._ceiling() or not started:
            return
        if len(started) > 1:
            self._drop(self._victim(started))
            return
        if len(self.entries) > 1:
            self._limits.log(f"memory is short: {started[0].name} does not fit even alone")
        elif self._limits.memory is None and self._in_use <= self._limits.last_budget:
            return
        self._end(started[0], Failure("out of memory", out_of_memory=True))

    def _measure(self) -> int:
        workers = [entry.worker for entry in self.entries if entry.worker is not None]
        wanted = max((entry.estimate for entry in self.entries if not entry.worker), default=0)
        self._in_use = self._executor.memory(workers, self._ceiling(), wanted)
        gap = (self._ceiling() - self._in_use) / (_FASTEST_GROWTH * self.cores)
        self._next_sample = time.monotonic() + min(gap, _LONGEST_GAP)
        return self._in_use

    def _ceiling(self) -> int:
        return self._limits.budget - min(_MARGIN, self._limits.budget // 10)

    def _victim(self, entries: list[Entry]) -> Entry:
        """Choose a job that frees a fair share: one that is paused or silent, and loses least.

        Size alone says little, since the largest job is often the one about to win.
        """
        sizes = {entry: entry.worker.memory() + 1 for entry in entries if entry.worker}
        fair = sum(sizes.values()) / (2 * len(sizes))

        def rank(entry: Entry) -> tuple[bool, bool, float]:
            assert entry.worker is not None
            silence = time.monotonic() - entry.worker.reported_at
            busy = entry in self._running and silence < _STALLED_SECONDS
            return sizes[entry] < fair, busy, entry.seconds / sizes[entry]

        return min(sizes, key=rank)

    def _drop(self, entry: Entry) -> None:
        assert entry.worker is not None
        entry.estimate = max(entry.estimate, 2 * entry.worker.memory())
        self._stop(entry)
        self._queue(entry, "is dropped and queued again")
        self._count(entry, "dropped")
        self._measure()

    def _queue(self, entry: Entry, fate: str) -> None:
        entry.waits_until = 2 * self._limits.elapsed() + _SHORTEST_WAIT
        room = f"{entry.estimate // MEGABYTE:,} MB"
        self._limits.log(f"memory is short: {entry.name} {fate}, until {room} are free")

    def _started(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.worker is not None]

    def _stop(self, entry: Entry) -> None:
        if entry.worker is not None:
            entry.worker.close()
            self._record(entry.name, {"total": {"seconds": entry.seconds}, **entry.worker.rows})
            entry.worker, entry.seconds = None, 0.0
            self._next_sample = min(self._next_sample, time.monotonic() + _TICK_SECONDS)
        if entry in self._running:
            self._running.remove(entry)

    def _count(self, entry: Entry, event: str) -> None:
        self._record(entry.name, {"total": {event: 1}})

    def _record(self, name: str, rows: Rows) -> None:
        for row, figures in rows.items():
            known = self._rows.setdefault(f"{name}/{row}", {})
            for figure, amount in figures.items():
                known[figure] = known.get(figure, 0) + amount


def run_alone(name: str, job: Job, limits: Limits, rows: Rows) -> object:
    """Run one job in a worker, so that the limits hold while it runs."""
    with Race(1, limits, rows) as race:
        race.enter(entry := Entry(name, job))
        while not entry.has_ended:
            race.advance()
        if isinstance(entry.outcome, Failure):
            raise race.exhausted()
        return entry.outcome


def within_limits(
    name: str, function: Callable[[], Value], limits: Limits, rows: Rows, *modules: str
) -> Value:
    """Like `run_alone`, for a picklable function that reports nothing."""
    return cast(Value, run_alone(name, Job.of(function, *modules), limits, rows))
