"""A pool on a Dask cluster.

Jobs are pinned to a worker, where one task holds the input that jobs share. Otherwise
Dask would drop that copy between two jobs and fetch it again. Workers get it from each other, so
the client uploads it once. Nothing outlives the client, since Dask frees its tasks with it.
"""

import logging
import pickle
import pkgutil
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from sqpl._errors import InputError, LimitReached
from sqpl._runtime.limits import Limits
from sqpl._runtime.pool import Entry, Lost
from sqpl._runtime.remote import packed, perform

_CONNECT_SECONDS = 5
_ANSWER_SECONDS = 2
_CENSUS_SECONDS = 1
_TICK_SECONDS = 0.005
# A worker looks these up with the standard library, which it has even if it lacks sqpl.
_IDENTITY = "sqpl:__version__", "sqpl._runtime.remote:SOURCE_DIGEST"


@contextmanager
def connected(address: str, seconds: float) -> Iterator[Any]:
    """Yield a Dask client. Raises InputError."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install '.[cluster]' in sqpl") from None
    with ExitStack() as stack:
        # Failures reach us as exceptions; Dask would also log each with its traceback.
        for logger in map(logging.getLogger, ["distributed", "distributed.client"]):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
        new_client: Any = distributed.Client
        try:
            client = new_client(address, timeout=seconds, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            source = address if address.isprintable() else repr(address)
            raise InputError(f"cannot reach a Dask scheduler: {error}", source) from None
        stack.callback(_close, client)
        yield client


@contextmanager
def cluster_pool(scheduler: Any, shared: object, limits: Limits) -> Iterator["ClusterPool"]:
    """`scheduler` is an address, or a Dask client, which stays open."""
    with ExitStack() as stack:
        client = scheduler
        if isinstance(scheduler, str):
            left = _CONNECT_SECONDS if limits.seconds is None else limits.seconds - limits.elapsed()
            client = stack.enter_context(connected(scheduler, min(max(left, 1), _CONNECT_SECONDS)))
        pool = ClusterPool(client, shared, limits)
        stack.callback(pool.close)
        pool.await_census()
        yield pool


class ClusterPool:
    """Each thread of a worker takes one job at a time. Workers may come and go."""

    def __init__(self, client: Any, shared: object, limits: Limits) -> None:
        if client.status != "running":
            raise InputError("the Dask client is closed")
        self._client = client
        self._address: str = client.scheduler.address
        self._shared = shared
        self._limits = limits
        self._threads: dict[str, int] = {}
        self._probes: dict[str, tuple[int, list[Any]]] = {}  # Of workers not yet admitted.
        self._upload: Any = None
        self._copies: dict[str, Any] = {}
        self._running: dict[Entry, tuple[str, Any]] = {}
        self._next_census = 0.0
        self._is_waiting = False

    def await_census(self) -> None:
        """Learn of the workers now, so that a wrong one is refused even if no job comes."""
        self._census()
        end = time.monotonic() + _ANSWER_SECONDS
        while self._probes and time.monotonic() < end:
            self._limits.check()
            time.sleep(_TICK_SECONDS)
            self._admit()
        self._tell_if_empty()

    def width(self) -> int:
        return sum(self._threads.values())

    def enter(self, entry: Entry) -> None:
        busy = Counter(worker for worker, _ in self._running.values())
        worker = min(self._threads, key=lambda each: busy[each] / self._threads[each])
        with self._failures():
            if self._upload is None:
                self._upload = self._submit(worker, bytes, pickle.dumps(self._shared), loose=True)
            if worker not in self._copies:
                self._copies[worker] = self._submit(worker, bytes, self._upload)
            job = entry.name, " ".join(entry.job.modules), entry.budget
            work = packed(entry.job, self._shared)
            future = self._submit(worker, perform, *job, work, self._copies[worker])
        self._running[entry] = worker, future

    def cancel(self, entries: Iterable[Entry]) -> None:
        for entry in [entry for entry in entries if entry in self._running]:
            self._running.pop(entry)[1].release()

    def advance(self) -> None:
        if time.monotonic() >= self._next_census:
            self._census()
            self._tell_if_empty()
        self._admit()
        for entry, (worker, future) in self._running.items():
            if worker not in self._threads:
                entry.outcome, entry.has_ended = Lost(), True
            elif future.done():
                with self._failures(), suppress(TimeoutError):  # Its worker may have just died.
                    entry.outcome, entry.has_ended = _outcome(future), True
        self.cancel([entry for entry in self._running if entry.has_ended])

    def close(self) -> None:
        futures = [future for _, future in self._running.values()]
        futures += [future for _, probes in self._probes.values() for future in probes]
        for future in *futures, *self._copies.values(), self._upload:
            if future is not None:
                future.release()

    def _census(self) -> None:
        """Note who has left, and ask who is new for its sqpl. A busy scheduler is asked again."""
        with self._failures(), suppress(TimeoutError):
            # A worker that is short of memory pauses, and the scheduler then gives it no task.
            running = self._client.scheduler.ncores_running
            threads = self._client.sync(running, callback_timeout=_ANSWER_SECONDS)
            for worker in self._threads.keys() - threads.keys():
                self._limits.log(f"worker {worker} is gone or paused; others take over its work")
                del self._threads[worker]
                self._copies.pop(worker, None)
            self._probes = {w: probes for w, probes in self._probes.items() if w in threads}
            for worker in threads.keys() - self._threads.keys() - self._probes.keys():
                probes = [self._submit(worker, pkgutil.resolve_name, name) for name in _IDENTITY]
                self._probes[worker] = threads[worker], probes
        self._next_census = time.monotonic() + _CENSUS_SECONDS

    def _admit(self) -> None:
        for worker, (threads, probes) in list(self._probes.items()):
            if not all(probe.done() for probe in probes):
                continue
            del self._probes[worker]  # If it does not answer, the next census asks again.
            with self._failures(), suppress(TimeoutError, CancelledError):
                own, digest = map(pkgutil.resolve_name, _IDENTITY)
                version, source = map(_answer, probes)
                if source != digest:
                    has = f"has sqpl {version}" if version else "cannot load sqpl"
                    has += " from other source files" * (version == own)
                    cause = f"worker {worker} {has}, but this is sqpl {own}"
                    raise InputError(f"{cause}; install the same on all", self._address)
                self._threads[worker] = threads

    def _tell_if_empty(self) -> None:
        is_empty = not self._threads
        if is_empty and not self._is_waiting:
            self._limits.log("the cluster has no workers that answer; its work waits until it does")
        self._is_waiting = is_empty

    def _submit(
        self, worker: str, function: Callable[..., object], *given: object, loose: bool = False
    ) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(
                function, *given, pure=False, workers=[worker], allow_other_workers=loose
            )

    @contextmanager
    def _failures(self) -> Iterator[None]:
        if self._client.status != "running":
            raise InputError("the connection to the Dask scheduler is lost", self._address)
        try:
            yield
        except (InputError, LimitReached):
            raise
        except Exception as error:  # Dask passes on whatever went wrong, on any machine.
            cause = " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")
            raise InputError(f"the cluster failed: {cause}", self._address) from None


def _answer(probe: Any) -> object:
    try:
        return probe.result(timeout=_ANSWER_SECONDS)
    except (ImportError, AttributeError):
        return None


def _outcome(future: Any) -> object:
    from distributed import KilledWorker

    if future.cancelled():
        return Lost()
    try:
        return pickle.loads(future.result(timeout=_ANSWER_SECONDS))
    except KilledWorker:
        return Lost()


def _close(client: Any) -> None:
    with suppress(OSError):
        client.close(timeout=_ANSWER_SECONDS)
