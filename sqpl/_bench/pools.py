"""Where the work runs: on this machine or on a Dask cluster."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias, TypeVar

from sqpl import InputError
from sqpl._bench.text import printable

T = TypeVar("T")
Work: TypeAlias = Callable[[int | None], T]

_CONNECT_SECONDS = 10
_TICK_SECONDS = 1


@dataclass(frozen=True)
class Pool:
    """`width` says how much work to hand over at once; each piece holds a whole formula."""

    submit: Callable[[Work[Any]], Future[Any]]
    width: Callable[[], int]

    def results(self, work: Iterable[Work[T]], tick: Callable[[], None]) -> Iterator[T]:
        """Yield results as they come, and call `tick` about once a second in between."""
        waiting = iter(work)
        running: set[Future[T]] = set()
        while True:
            running.update(map(self.submit, islice(waiting, max(0, self.width() - len(running)))))
            if not running:
                return
            done, running = wait(running, _TICK_SECONDS, FIRST_COMPLETED)
            # Failures last, so that they cost no finished run.
            for future in sorted(done, key=lambda future: future.exception() is not None):
                yield future.result()
            tick()


@contextmanager
def local_pool(jobs: int) -> Iterator[Pool]:
    lifeline, holder = os.pipe()
    threads = ThreadPoolExecutor(jobs)
    try:
        yield Pool(lambda work: threads.submit(work, lifeline), lambda: jobs)
    finally:
        os.close(holder)
        threads.shutdown(cancel_futures=True)
        os.close(lifeline)


@contextmanager
def cluster_pool(address: str, warn: Callable[[str], None]) -> Iterator[Pool]:
    """Each worker thread does one run at a time. Dask repeats the runs of a worker that dies."""
    from sqpl._runtime.cluster import connected  # Loading it hashes all of sqpl's source.

    with connected(address, _CONNECT_SECONDS) as client, _pool_on(client, address, warn) as pool:
        yield pool


@contextmanager
def _pool_on(client: Any, address: str, warn: Callable[[str], None]) -> Iterator[Pool]:
    executor = client.get_executor(pure=False)
    idle = False

    def submit(work: Work[T]) -> Future[T]:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            future: Future[T] = executor.submit(_perform, work)
        return future

    def width() -> int:
        nonlocal idle
        threads: int = sum(client.nthreads().values())
        if not threads and not idle:
            warn("the cluster has no workers; waiting for one")
        idle = not threads
        return threads + 1

    try:
        yield Pool(submit, width)
    except InputError:
        raise
    except Exception as error:  # Dask passes on whatever went wrong, on any machine.
        cause = printable(f"{type(error).__name__}: {error}".removesuffix(": "))
        raise InputError(f"the cluster failed; finished runs are kept ({cause})", address) from None


def _perform(work: Work[T]) -> T:
    return work(None)
