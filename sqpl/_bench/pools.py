"""Have a benchmark's work done by a pool, on this machine or on a Dask cluster."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from itertools import islice
from typing import TypeVar, cast

from sqpl import InputError, SolverError
from sqpl._runtime.job import Failure, Job
from sqpl._runtime.limits import Limits
from sqpl._runtime.pool import Entry, Lost, Pool
from sqpl._runtime.race import Race

T = TypeVar("T")

_TICK_SECONDS = 1
_NAP_SECONDS = 0.02  # Looking more often would take time from the solvers.


def pool_for(
    jobs: int, scheduler: str | None, warn: Callable[[str], None]
) -> AbstractContextManager[Pool]:
    if scheduler is None:
        # Each run keeps to a memory limit of its own, and starts in this process's folder.
        limits = Limits(memory=sys.maxsize, log=warn, whole_process=True)
        return Race(jobs, limits, {}, supervising=True)
    from sqpl._runtime.cluster import cluster_pool  # Loading it hashes all of sqpl's source.

    return cluster_pool(scheduler, None, Limits(log=warn))


def results(pool: Pool, work: Iterable[Callable[[], T]], tick: Callable[[], None]) -> Iterator[T]:
    """Yield results as they come, and call `tick` about once a second in between.

    Work whose machine went away is done again.
    """
    jobs = (Job.of(partial(_outcome, each), type(each).__module__) for each in work)
    waiting = list(islice(jobs, 1))  # Each job holds a whole formula, so only the next is made.
    running: list[Entry] = []
    next_tick = 0.0
    while waiting or running:
        while waiting and len(running) < pool.width():
            running.append(Entry("a run", waiting.pop()))
            waiting = waiting or list(islice(jobs, 1))
            pool.enter(running[-1])
        pool.advance()
        ended = [entry for entry in running if entry.has_ended]
        running = [entry for entry in running if not entry.has_ended]
        waiting += [entry.job for entry in ended if isinstance(entry.outcome, Lost)]
        outcomes = [entry.outcome for entry in ended if not isinstance(entry.outcome, Lost)]
        # Failures come last, so that they cost no finished run.
        for outcome in sorted(outcomes, key=lambda each: isinstance(each, Exception | Failure)):
            if isinstance(outcome, Failure):
                raise SolverError(f"a run could not be measured: {outcome.cause}")
            if isinstance(outcome, Exception):
                raise outcome
            yield cast(T, outcome)
        if ended or time.monotonic() >= next_tick:
            next_tick = time.monotonic() + _TICK_SECONDS
            tick()
        else:
            time.sleep(_NAP_SECONDS)


def _outcome(work: Callable[[], object]) -> object:
    try:
        return work()
    except (InputError, OSError) as error:
        return error
