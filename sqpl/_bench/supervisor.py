"""A program that runs one command under limits that cover all its descendants.

It takes a JSON order as its argument and prints the measurements as JSON. When its standard input
closes, the benchmark is gone, however it died: it then ends the command and removes its folder.

On Linux it adopts orphans, so no process escapes the limits or the count of CPU time.
"""

import ctypes
import json
import os
import select
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from typing import Any

import psutil

_PR_SET_CHILD_SUBREAPER = 36
_ADOPTS = sys.platform == "linux"
_MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024
_SHORTEST_NAP, _LONGEST_NAP = 0.005, 0.05
_PATIENCE = 10  # Seconds to wait for killed processes.

# The kernel starts a process's peak memory at the size of the one that it was forked from, so the
# command is forked from a small shell. The shell exits, this process adopts the fork, and a line
# on the shell's input lets the fork become the command. The shell never parses the command's words.
_LAUNCHER = 'exec 3<&0; (read go <&3 && exec "$@" 3<&- >"$0") & echo $!'


class Tree:
    """The running command and its descendants."""

    def __init__(self, command: list[str], output: str, errors: str) -> None:
        self.code: int | None = None
        self.cpu = 0.0
        self.peak = 0
        self._seen = set(psutil.pids())
        self._members: dict[int, psutil.Process] = {}
        with open(output, "wb") as out, open(errors, "wb") as err:
            self._first = subprocess.Popen(
                ["/bin/sh", "-c", _LAUNCHER, output, *command] if _ADOPTS else command,
                stdin=subprocess.PIPE if _ADOPTS else subprocess.DEVNULL,
                stdout=subprocess.PIPE if _ADOPTS else out,
                stderr=err,
                start_new_session=True,
                bufsize=0,
            )
        self._root = self._first.pid
        if self._first.stdin and self._first.stdout:
            self._root = int(self._first.stdout.readline())
            self._first.wait()
        self.started = time.monotonic()
        if self._first.stdin:
            self._first.stdin.write(b"\n")

    def reap(self) -> bool:
        """Account for the processes that have ended, and tell whether any child is left."""
        while True:
            try:
                pid, status, usage = os.wait4(-1, os.WNOHANG)
            except ChildProcessError:
                return False
            if not pid:
                return True
            self.cpu += usage.ru_utime + usage.ru_stime
            self.peak = max(self.peak, usage.ru_maxrss * _MAXRSS_UNIT)
            if pid == self._root:
                self.code = os.waitstatus_to_exitcode(status)

    def sample(self) -> None:
        total = 0
        for member in self._alive():
            with suppress(psutil.Error):
                total += member.memory_info().rss
        self.peak = max(self.peak, total)

    def kill(self) -> None:
        deadline = time.monotonic() + _PATIENCE
        while time.monotonic() < deadline:
            members = self._alive()
            for member in members:
                with suppress(psutil.Error):
                    member.kill()
            if not self.reap() and not members:
                return
            time.sleep(_SHORTEST_NAP)
            if not members:  # A child was missed, because its parent died while it was traced.
                self._seen.clear()

    def _alive(self) -> list[psutil.Process]:
        # Only new processes are looked at, which keeps a sample cheap on a busy machine.
        pids, own = set(psutil.pids()), os.getpid()
        for pid in pids - self._seen:
            with suppress(psutil.Error, OSError):
                process = psutil.Process(pid)
                if os.getsid(pid) == self._first.pid or own in (p.pid for p in process.parents()):
                    self._members[pid] = process
        self._seen = pids
        self._members = {pid: member for pid, member in self._members.items() if pid in pids}
        return list(self._members.values())


def supervise(order: dict[str, Any]) -> dict[str, Any] | None:
    """Return the measurements, or None if told to stop."""
    if _ADOPTS:
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])  # The worker that starts this blocks Ctrl-C.
    signals, writer = os.pipe()
    os.set_blocking(writer, False)
    signal.set_wakeup_fd(writer)
    for number in signal.SIGCHLD, signal.SIGTERM, signal.SIGINT, signal.SIGHUP:
        signal.signal(number, lambda *_: None)
    tree = Tree(order["command"], order["output"], order["errors"])
    wall = 0.0
    try:
        while tree.code is None and wall < order["seconds"] and tree.peak <= order["bytes"]:
            nap = min(_SHORTEST_NAP + wall / 20, _LONGEST_NAP, order["seconds"] - wall)
            ready = select.select([sys.stdin, signals], [], [], nap)[0]
            if sys.stdin in ready or (ready and set(os.read(signals, 4096)) != {signal.SIGCHLD}):
                return None
            tree.reap()
            wall = time.monotonic() - tree.started
            tree.sample()
        code = tree.code
    finally:
        tree.kill()
    return {"code": code, "wall": wall, "cpu": tree.cpu, "peak": tree.peak}


def main() -> None:
    order = json.loads(sys.argv[1])
    measured = supervise(order)
    if measured is None:
        shutil.rmtree(order["folder"], ignore_errors=True)
    else:
        print(json.dumps(measured))


if __name__ == "__main__":
    main()
