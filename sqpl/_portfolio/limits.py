"""The time and memory that one call of `solve` may use."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from sqpl._portfolio.worker import Worker

MEGABYTE = 1 << 20
# Without a limit, attempts share this much, and only the last one left may go beyond it.
SHARED_BY_DEFAULT = 1800 * MEGABYTE
# Memory is sampled, so leave room for what a worker can touch between two samples.
_MARGIN = 24 * MEGABYTE


class LimitReached(Exception):
    """Its message says which limit, as "time limit" or "memory limit"."""


def resident_bytes(pid: int, descendants: bool = False) -> int:
    import psutil

    try:
        process = psutil.Process(pid)
        below = process.children(recursive=True) if descendants else []
        return process.memory_info().rss + sum(resident_bytes(child.pid) for child in below)
    except psutil.Error:
        return 0


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass
class Limits:
    """With `whole_process` the caller's own memory counts; a library's host is not charged.

    With `descendants`, so does that of the processes that workers start.
    """

    seconds: float | None = None
    memory: int | None = None
    whole_process: bool = False
    descendants: bool = False
    started: float = field(default_factory=time.monotonic)
    progress: Callable[[float, str], None] | None = None

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def check_time(self) -> None:
        if self.seconds is not None and self.elapsed() >= self.seconds:
            raise LimitReached("time limit")

    def check_own_memory(self) -> None:
        if self.memory is not None and resident_bytes(os.getpid()) > self.memory:
            raise LimitReached("memory limit")

    def over_budget(self, workers: list[Worker]) -> Worker | None:
        """Return the largest worker if together they use too much memory."""
        if self.memory is None and len(workers) < 2:
            return None
        own = resident_bytes(os.getpid())
        usage = {worker: resident_bytes(worker.pid, self.descendants) for worker in workers}
        if self.whole_process:
            total = own + sum(usage.values())
        else:
            total = sum(max(0, used - own * worker.forked) for worker, used in usage.items())
        budget = SHARED_BY_DEFAULT if self.memory is None else self.memory
        if usage and total > budget - min(_MARGIN, budget // 10):
            return max(usage, key=usage.__getitem__)
        return None
