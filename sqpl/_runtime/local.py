"""The executor for this machine: a process for each job, paused and resumed by signals.

SAT and BDD calls cannot be interrupted, so limits are enforced on a process, from outside. A Linux
program with one thread forks its workers itself, and they share its formula without a copy. Any
other program has the server fork them.
"""

import errno
import os
import selectors
import signal
import socket
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from sqpl._containers.rows import Rows
from sqpl._runtime.channel import Channel, socket_pair
from sqpl._runtime.child import LAST_CALL, fork_worker
from sqpl._runtime.job import Failure, Job
from sqpl._runtime.limits import Limits
from sqpl._runtime.machine import kills_for_memory, ulimits
from sqpl._runtime.memory import proportional_bytes, resident_bytes

# A supervised worker has this long to clean up after its last call. Memory may grow meanwhile.
_GRACE_SECONDS = 0.05
_SHARE_OF_WALKS = 0.04  # The part of the time that may go to measuring memory exactly.


class LocalExecutor:
    """`Limits` explains whose memory counts.

    When `supervising`, so does that of the processes that workers start, and the workers of the
    command are forked with its open files.
    """

    def __init__(self, limits: Limits, supervising: bool = False) -> None:
        if os.name != "posix":
            raise OSError(
                errno.ENOSYS, "solving needs POSIX processes; on Windows, use WSL", "sqpl"
            )
        self._whole_process = limits.whole_process
        self._baseline = limits.baseline
        self._supervising = supervising
        self._processes: list[Worker] = []
        self._walked: list[int] = []
        self._counted_again, self._next_walk = 0, 0.0

    def start(self, job: Job) -> "Worker":
        near, far = socket_pair()
        near.setblocking(False)
        try:
            with far:
                keeps_files = self._whole_process and self._supervising
                process: Worker
                if keeps_files or can_fork():
                    process = _Child(Channel(near), far, job, keeps_files)
                else:
                    process = _ServersChild(Channel(near), far, job)
        except BaseException:
            near.close()
            raise
        # What a forked worker shares, it shares with the host.
        process.counts_shared = self._whole_process or isinstance(process, _ServersChild)
        process.is_supervised = self._supervising
        self._processes.append(process)
        return process

    def wait(self, seconds: float) -> None:
        """Bring the open workers up to date. Return early if one has news."""
        self._processes = [process for process in self._processes if not process.closed]
        with selectors.PollSelector() as selector:
            for process in self._processes:
                if process.finished:
                    seconds = 0
                else:
                    selector.register(*process.awaited(), process)
            for key, _ in selector.select(seconds):
                key.data.update()

    def memory(self, workers: Sequence["Worker"], ceiling: int, wanted: int) -> int:
        """Return the bytes in use, exactly if they pass the `ceiling`.

        Resident sizes are read at once, but count a shared page for each process. They will do if
        they leave the `wanted` bytes free. Proportional sizes take a walk over all page tables, so
        between two walks the shared pages are taken to stay the same.
        """
        pids = [worker.pid for worker in workers if worker.pid]
        own = [os.getpid()] * self._whole_process
        grown = 0 if self._baseline is None else resident_bytes(os.getpid()) - self._baseline
        resident = grown + sum(map(resident_bytes, own))
        resident += sum(resident_bytes(pid, self._supervising) for pid in pids)
        if resident + wanted <= ceiling:
            return resident
        began, used = time.monotonic(), resident - self._counted_again
        if used <= ceiling and pids == self._walked and began < self._next_walk:
            return used
        for _ in range(2):  # Shares shift if a process ends in the middle of a walk.
            used = grown + sum(map(proportional_bytes, own)) + sum(w.memory() for w in workers)
            if used <= ceiling:
                break
        self._walked, self._counted_again = pids, resident - used
        self._next_walk = began + (time.monotonic() - began) / _SHARE_OF_WALKS
        return used


def can_fork() -> bool:
    # The kernel kills a worker with the thread that forked it, and only on Linux.
    return sys.platform == "linux" and threading.active_count() == 1


class Worker:
    """One started job. Once `finished`, `outcome` is its return value or a `Failure`.

    `pid` is 0 while the process is unknown or gone.
    """

    def __init__(self, channel: Channel) -> None:
        self.rows: Rows = {}
        self.reported_at = time.monotonic()
        self.finished = self.closed = False
        self.outcome: object = None
        self.posted: list[object] = []
        self.pid = 0
        self.counts_shared = True
        self.is_supervised = False
        self._channel = channel
        self._earlier_kills = kills_for_memory()
        self._paused = False

    def pause(self) -> None:
        if not self._paused:
            self._signal(signal.SIGSTOP)
        self._paused = True

    def resume(self) -> None:
        if self._paused:
            self._signal(signal.SIGCONT)
            self.reported_at = time.monotonic()
        self._paused = False

    def cancel(self) -> None:
        """Begin to end the job. Unlike `close`, do not wait until what it held is free."""
        self._signal(LAST_CALL if self.is_supervised else signal.SIGKILL)

    def close(self) -> None:
        if self.is_supervised and self.pid:
            with selectors.PollSelector() as selector:
                selector.register(self._channel.socket, selectors.EVENT_READ)
                end = time.monotonic() + _GRACE_SECONDS
                while (left := end - time.monotonic()) > 0 and not self._channel.at_end:
                    if selector.select(left):
                        self._channel.receive()
        self._end()
        self._channel.socket.close()
        self.closed = True

    def send(self, message: object) -> None:
        self._channel.send(message)

    def memory(self) -> int:
        """Return its bytes, with each shared page divided among the processes that share it."""
        if not self.pid:
            return 0
        return proportional_bytes(self.pid, self.is_supervised, self.counts_shared)

    def awaited(self) -> tuple[socket.socket, int]:
        writing = selectors.EVENT_WRITE * self._channel.has_unsent
        return self._channel.socket, selectors.EVENT_READ | writing

    def update(self) -> None:
        """Call it when the awaited socket is ready."""
        self._channel.flush()
        for message in self._channel.receive():
            if isinstance(message, list):
                self.posted += message
                continue
            assert isinstance(message, tuple)
            self.rows, *outcome = message
            self.reported_at = time.monotonic()
            if outcome:
                self.finished, self.outcome = True, outcome[0]
        if self._channel.at_end and not self.finished:
            self.finished, self.outcome = True, self._death(self._end())

    def _death(self, code: int | None) -> Failure:
        if code is None or code >= 0:
            return Failure("ended without a result" + f", with exit code {code}" * bool(code))
        if -code == signal.SIGKILL and kills_for_memory() > self._earlier_kills:
            return Failure("killed by the system", out_of_memory=True)
        if -code in (signal.SIGKILL, signal.SIGTERM):
            return Failure(f"killed from outside by signal {-code}", killed=True)
        # C++ and Rust libraries abort when an allocation fails, as it does beyond a ulimit.
        is_full = -code == signal.SIGABRT and bool(ulimits())
        return Failure(f"ended by signal {-code}", out_of_memory=is_full)

    def _signal(self, number: int) -> None:
        if self.pid:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def _end(self) -> int | None:
        """Kill the process if it lives, wait for it, and return its exit code if that is known."""
        raise NotImplementedError


class _Child(Worker):
    def __init__(self, channel: Channel, far: socket.socket, job: Job, keeps_files: bool) -> None:
        super().__init__(channel)
        for name in job.modules:
            with suppress(ImportError):  # The worker will fail on it too, and say why.
                import_module(name)
        self.pid = fork_worker(far, job, [channel.socket], keeps_files)

    def _end(self) -> int | None:
        code = None
        if self.pid:
            self._signal(signal.SIGKILL)
            with suppress(ChildProcessError):  # The host may ignore SIGCHLD.
                code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        self.pid = 0
        return code


class _ServersChild(Worker):
    def __init__(self, channel: Channel, far: socket.socket, job: Job) -> None:
        from sqpl._runtime.server import client

        super().__init__(channel)
        self._lifeline, servers_end = socket_pair()
        with servers_end:
            client.request([far, servers_end], job.modules)
        self.send(job)

    def awaited(self) -> tuple[socket.socket, int]:
        return super().awaited() if self.pid else (self._lifeline, selectors.EVENT_READ)

    def update(self) -> None:
        if self.pid:
            super().update()
        elif pid := self._announced_pid():
            self.pid = pid
            if self._paused:
                self._signal(signal.SIGSTOP)
        else:
            self.finished, self.outcome = True, Failure("the process that starts workers ended")

    def _end(self) -> int | None:
        from sqpl._runtime.server import is_readable

        code = None
        with suppress(OSError):
            self._lifeline.shutdown(socket.SHUT_WR)
            if self.pid or (is_readable(self._lifeline) and self._announced_pid()):
                code = self._next_number()
        self.pid = 0
        self._lifeline.close()
        return code

    def _announced_pid(self) -> int | None:
        self._next_number()  # The notice.
        return self._next_number()

    def _next_number(self) -> int | None:
        from sqpl._runtime.server import NUMBER

        with suppress(ConnectionError):
            if packed := self._lifeline.recv(NUMBER.size, socket.MSG_WAITALL):
                return int(NUMBER.unpack(packed)[0])
        return None
