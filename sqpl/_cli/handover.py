"""The caller's side of a warm call: hand it to the server of `sqpl warm`, and end as it ends.

The caller sends one message, with its open files and its working folder attached. The answer is
("started", process id) and later ("ended", exit code). Without the first, nothing has been read or
written, and the caller does the work itself.

The modules with an underscore are the built-in halves of `locale`, `signal` and `socket`. The
other halves take longer to import than a small formula takes to solve.
"""

import _locale
import _signal  # type: ignore[import-not-found]
import marshal
import os
import sys

import sqpl

TYPE_CHECKING = False
if TYPE_CHECKING:
    from _socket import socket

ADDRESS = "SQPL_WARM"  # The environment variable.
REPLY_BYTES = 64


def installation() -> str:
    """Describe all that decides which code a call runs, and how Python runs it."""
    code = sqpl.__version__, os.path.realpath(sqpl.__file__), sys.version, sys.prefix
    # The first folder is that of the script, or the working folder.
    search = sys.path[0 if sys.flags.safe_path else 1 :]
    options = sys.flags, sys.warnoptions, sys._xoptions, os.environ.get("PYTHONHASHSEED")
    return ascii((code, search, options, sys.getfilesystemencoding(), _locale.getencoding()))


def peer_of(connection: "socket") -> tuple[int, int]:
    """Return the process id and the user id at the other end, as the kernel knows them."""
    import _socket

    credentials = connection.getsockopt(_socket.SOL_SOCKET, _socket.SO_PEERCRED, 12)
    pid, user, _ = memoryview(credentials).cast("I")
    return pid, user


def hand_over(address: str) -> None:
    """Return only if no server has taken the call."""
    if sys.platform != "linux":
        return
    import _socket

    # Ctrl-C waits until it is clear which process it is for.
    mask = _signal.pthread_sigmask(_signal.SIG_BLOCK, [_signal.SIGINT, _signal.SIGTERM])
    connection = None
    try:
        # The listing has a descriptor of its own, which is closed by now.
        files = [int(n) for n in os.listdir("/dev/fd") if os.path.lexists(f"/dev/fd/{n}")]
        connection = _socket.socket(_socket.AF_UNIX, _socket.SOCK_SEQPACKET)
        connection.connect(address)
        if peer_of(connection)[1] != os.geteuid():
            return
        _send_call(connection, files, mask)
        event, pid = marshal.loads(connection.recv(REPLY_BYTES))
    except (OSError, EOFError):
        return
    else:
        if event == "started":
            _await_end(connection, pid, mask)
    finally:
        if connection is not None:
            connection.close()
        _signal.pthread_sigmask(_signal.SIG_SETMASK, mask)


def end_with(code: int) -> None:
    """Exit with this code, or die of the signal that a negative one names."""
    if code < 0:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # It would replace the core of interest.
        if -code != _signal.SIGKILL:
            _signal.signal(-code, _signal.SIG_DFL)
        _signal.pthread_sigmask(_signal.SIG_UNBLOCK, [-code])
        os.kill(os.getpid(), -code)
    os._exit(code if code >= 0 else 128 - code)


def _send_call(connection: "socket", files: list[int], mask: set[int]) -> None:
    import _socket

    os.umask(umask := os.umask(0))
    call = {
        "words": sys.argv,
        "environment": dict(os.environb),
        "umask": umask,
        "files": files,
        "streams": [
            each and (each.encoding, each.errors, each.line_buffering, each.write_through)
            for each in (sys.__stdin__, sys.__stdout__, sys.__stderr__)
        ],
        "blocked": mask,
        "ignored": {n for n in _signal.valid_signals() if _signal.getsignal(n) == _signal.SIG_IGN},
    }
    folder = os.open(".", os.O_PATH)
    try:
        attached = b"".join(number.to_bytes(4, sys.byteorder) for number in [folder, *files])
        message = [installation().encode(), b"\0", marshal.dumps(call)]
        connection.sendmsg(message, [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, attached)])
    finally:
        os.close(folder)


def _await_end(connection: "socket", pid: int, mask: set[int]) -> None:
    """Pass on the signals that sqpl handles. Any other ends this process, and so the call."""

    def pass_on(number: int, _: object) -> None:
        if os.path.exists(f"/proc/{pid}"):
            os.kill(pid, number)

    if _signal.getsignal(_signal.SIGINT) != _signal.SIG_IGN:
        _signal.signal(_signal.SIGINT, pass_on)
    _signal.signal(_signal.SIGTERM, pass_on)
    _signal.pthread_sigmask(_signal.SIG_SETMASK, mask)
    reply = connection.recv(REPLY_BYTES)
    # If the server is gone, the kernel has killed the call with it.
    end_with(marshal.loads(reply)[1] if reply else -_signal.SIGKILL)
