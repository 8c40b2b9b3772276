"""What a forked worker does: detach itself, run one job, send the outcome and exit."""

import gc
import os
import signal
import socket
import sys
import time
from collections.abc import Callable
from functools import cache
from typing import NoReturn

from sqpl._containers.rows import Rows
from sqpl._runtime.channel import Channel
from sqpl._runtime.job import Failure, Job

LAST_CALL = getattr(signal, "SIGUSR2", signal.SIGTERM)  # Windows lacks it, and starts no worker.

_REPORT_SECONDS = 0.1
_PR_SET_PDEATHSIG = 1
_DESCRIPTORS = "/proc/self/fd"


def fork_worker(
    end: socket.socket, job: Job | None, unneeded: list[socket.socket], keeps_files: bool = False
) -> int:
    """Return the process id. Without a job, the worker takes its first message for one."""
    # Ctrl-C is the parent's business. Blocked, not ignored: pysat installs a handler of its own.
    # Until the child has detached, a handler would also run the parent's code in it.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM])
    try:
        return fork_dependent(lambda: _serve(end, job, unneeded, keeps_files))
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def fork_dependent(work: Callable[[], object]) -> int:
    """Return the id of a process that does the work, and is killed if this one ends first.

    It never returns into the code that forked it. Unless the work exits, its exit code is 1.
    """
    parent, die_with_parent = os.getpid(), _parent_death_signal()
    if pid := os.fork():
        return pid
    try:
        die_with_parent()
        if os.getppid() == parent:
            work()
    finally:
        os._exit(1)


def unwind_when_cancelled() -> None:
    """Let this worker's `finally` blocks end its own workers, and remove half-written files."""
    signal.signal(LAST_CALL, signal.default_int_handler)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [LAST_CALL])


class _Link:
    def __init__(self, end: socket.socket) -> None:
        self.channel = Channel(end)
        self.rows: Rows = {}
        self.memory: int | None = None
        self._reported = time.monotonic()
        self._early: list[object] = []

    def report(self, rows: Rows) -> None:
        self.rows = rows
        if time.monotonic() - self._reported > _REPORT_SECONDS:
            self.channel.send((rows,))
            self._reported = time.monotonic()

    def trade(self, messages: list[object]) -> list[object]:
        if messages:
            self.channel.send(messages)
        early, self._early = self._early, []
        return early + self.channel.receive(socket.MSG_DONTWAIT)

    def post(self, message: object) -> None:
        self.channel.send([message])

    def next_message(self) -> object:
        while not (self._early or self.channel.at_end):
            self._early = self.channel.receive()
        return self._early.pop(0)


def _serve(
    end: socket.socket, job: Job | None, unneeded: list[socket.socket], keeps_files: bool
) -> NoReturn:
    for other in unneeded:
        other.close()
    link = _Link(_detached(end, keeps_files))
    outcome = _outcome(job, link)
    link.channel.send((link.rows, outcome))
    os._exit(0)


def _outcome(given: Job | None, link: _Link) -> object:
    try:
        job = given or link.next_message()
        assert isinstance(job, Job)
        return job.run(link)
    except MemoryError:
        return Failure("out of memory", out_of_memory=True)
    except Exception as error:
        import traceback

        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{os.path.basename(frame.filename)}:{frame.lineno}"
        return Failure(f"{type(error).__name__} at {place}: {error}")


def _detached(end: socket.socket, keeps_files: bool) -> socket.socket:
    signal.set_wakeup_fd(-1)  # An event loop's, which is the parent's too.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])
    held = [end]
    while held[-1].fileno() <= 2:  # The host has closed a standard stream.
        held.append(end.dup())
    for low in held[:-1]:
        low.detach()
    if not keeps_files:
        # Whoever reads a pipe of the host would not see it end while a worker holds it open.
        inherited = os.listdir(_DESCRIPTORS) if os.path.isdir(_DESCRIPTORS) else []
        silence = os.open(os.devnull, os.O_RDWR)
        for descriptor in {1, 2, *map(int, inherited)} - {held[-1].fileno()}:
            os.dup2(silence, descriptor)
    gc.disable()  # Engines make millions of objects and no cycles.
    return held[-1]


@cache
def _parent_death_signal() -> Callable[[], object]:
    """Return the call that makes the kernel kill a process with its parent, even a paused one.

    Only Linux has one. Elsewhere the server kills its workers when it loses its client.
    """
    if sys.platform != "linux":
        return lambda: None
    import ctypes

    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
