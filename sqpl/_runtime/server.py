"""A warm, single-threaded process that forks workers for a program that cannot safely fork.

One server serves all threads of a program, and ends with it. Unlike `multiprocessing`, it never
imports the program's main module.

A request is two sockets and the names of modules to load first. One socket goes to the worker. On
the other, the lifeline, the server sends the worker's process id. When the client shuts the
lifeline, the server kills the worker and sends its exit code. Until then the id cannot be reused.

A client may give up while the server is still loading modules, and should not wait for that. So the
server sends a notice before it looks whether the lifeline is shut, and the client shuts it before
it looks for the notice. Either no worker starts, or the client knows that it has one to wait for.
"""

import os
import selectors
import signal
import socket
import struct
import sys
import threading
from contextlib import suppress
from importlib import import_module

from sqpl._runtime.channel import socket_pair
from sqpl._runtime.child import fork_worker

NUMBER = struct.Struct("i")

_NOTICE = 0
_REQUEST_BYTES = 1024
_WATCH_SECONDS = 0.2
_BOOTSTRAP = (
    "import signal, sys; signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT]); "
    "sys.path[:] = sys.argv[2:]; from sqpl._runtime.server import serve; serve(int(sys.argv[1]))"
)


class _Client:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._control: socket.socket | None = None
        self._pid = 0

    def request(self, ends: list[socket.socket], modules: tuple[str, ...]) -> None:
        names = " ".join(modules).encode().ljust(_REQUEST_BYTES)
        assert len(names) == _REQUEST_BYTES
        with self._lock:
            if self._control is None or self._has_ended():
                self._start()
            assert self._control is not None
            with suppress(ConnectionError):  # It has just ended, which the lifeline will tell.
                socket.send_fds(self._control, [names], [end.fileno() for end in ends])

    def forget(self) -> None:
        """In a forked copy of the program, leave the server to the original."""
        if self._control is not None:
            self._control.close()
        self._lock, self._control = threading.Lock(), None

    def _has_ended(self) -> bool:
        try:
            return os.waitpid(self._pid, os.WNOHANG)[0] != 0
        except ChildProcessError:
            return True

    def _start(self) -> None:
        if self._control is not None:
            self._control.close()
        self._control, far = socket_pair()
        paths = [os.path.abspath(path) for path in sys.path if isinstance(path, str)]
        with far:
            self._pid = os.posix_spawn(
                sys.executable,
                [sys.executable, "-P", "-c", _BOOTSTRAP, str(os.getpid()), *paths],
                {**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                # It must not hold the program's output open, for whoever reads that to its end.
                file_actions=[
                    (os.POSIX_SPAWN_DUP2, far.fileno(), 0),
                    (os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0),
                    (os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0),
                ],
                setsigdef=[signal.SIGCHLD],
            )


client = _Client()
os.register_at_fork(after_in_child=client.forget)


def serve(parent: int) -> None:
    os.closerange(3, os.sysconf("SC_OPEN_MAX"))
    control = socket.socket(fileno=os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    workers: dict[socket.socket, int] = {}
    try:
        with selectors.PollSelector() as selector:
            selector.register(control, selectors.EVENT_READ)
            while os.getppid() == parent:
                for key, _ in selector.select(_WATCH_SECONDS):
                    if key.fileobj is not control:
                        selector.unregister(key.fileobj)
                        _release(key.data, workers.pop(key.data))
                        continue
                    names, descriptors, _, _ = socket.recv_fds(control, _REQUEST_BYTES, 2)
                    if not descriptors:
                        return
                    end, lifeline = (socket.socket(fileno=each) for each in descriptors)
                    _load(names.decode().split())
                    with end:
                        if not _is_still_wanted(lifeline):
                            lifeline.close()
                            continue
                        workers[lifeline] = fork_worker(end, None, [control, lifeline, *workers])
                    with suppress(ConnectionError):
                        lifeline.sendall(NUMBER.pack(workers[lifeline]))
                    selector.register(lifeline, selectors.EVENT_READ, lifeline)
    finally:
        for pid in workers.values():
            os.kill(pid, signal.SIGKILL)
        os._exit(0)


def is_readable(lifeline: socket.socket) -> bool:
    with selectors.PollSelector() as selector:
        selector.register(lifeline, selectors.EVENT_READ)
        return bool(selector.select(0))


def _load(modules: list[str]) -> None:
    for name in modules:
        with suppress(Exception):  # The worker will fail on it too, and say why.
            import_module(name)


def _is_still_wanted(lifeline: socket.socket) -> bool:
    with suppress(ConnectionError):
        lifeline.sendall(NUMBER.pack(_NOTICE))
    return not is_readable(lifeline)  # The client never writes, so that would be the end.


def _release(lifeline: socket.socket, pid: int) -> None:
    os.kill(pid, signal.SIGKILL)
    code = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    with lifeline, suppress(ConnectionError):
        lifeline.sendall(NUMBER.pack(code))
