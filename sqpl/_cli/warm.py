"""Run a program so that each sqpl or sqpl-NAME that it calls is served by a warm process.

Such a call behaves as any other, but skips sqpl's start. Example: sqpl warm -- python client.py
Exits as the program does, with 127 if that is not found, and with 126 if it cannot be run.
"""

import argparse
import os
import signal
import sys
from collections.abc import Iterable, Mapping
from typing import NoReturn

from sqpl._cli.handover import ADDRESS, end_with
from sqpl._cli.output import complain

_PASSED_ON = "SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM", "SIGUSR1", "SIGUSR2", "SIGALRM"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "sqpl warm [-h] -- COMMAND [ARGUMENT ...]"
    parser.add_argument(
        "words", nargs=argparse.REMAINDER, metavar="COMMAND", help="a program with its arguments"
    )


def run(arguments: argparse.Namespace) -> int:
    words = arguments.words[arguments.words[:1] == ["--"] :]
    if not words or not words[0]:
        arguments.refuse("name a COMMAND to run")
    if sys.platform != "linux":
        complain("warning: warm calls need Linux, so each call starts anew")
        _become(words, os.environ, set())
    from sqpl._api.warming import fork_dependent, import_everything
    from sqpl._cli.serving import private_listener, serve

    import_everything()
    listener, file = private_listener()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # If it is ignored, exit codes are lost.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    with listener:
        server = fork_dependent(lambda: serve(listener, file))
    environment = _first_environment() | {ADDRESS: f"/proc/{server}/fd/{file}"}
    code = _exit_code_of(fork_dependent(lambda: _become(words, environment, mask)))
    os.kill(server, signal.SIGTERM)
    os.waitpid(server, 0)
    end_with(code)
    return code


def _first_environment() -> dict[str, str]:
    """Python and sqpl have both added variables since, which are none of the command's business."""
    with open("/proc/self/environ", "rb") as file:
        entries = [os.fsdecode(entry).partition("=") for entry in file.read().split(b"\0")]
    return {name: value for name, _, value in entries if name}


def _become(words: list[str], environment: Mapping[str, str], mask: Iterable[int]) -> NoReturn:
    if os.name == "posix":
        # Python ignores the first two, and a program would inherit that.
        for number in signal.SIGPIPE, signal.SIGXFSZ, signal.SIGINT, signal.SIGTERM:
            if number != signal.SIGINT or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    try:
        os.execvpe(words[0], words, environment)
    except OSError as error:
        complain(f"error: {words[0]}: {error.strerror}")
        os._exit(127 if isinstance(error, FileNotFoundError) else 126)


def _exit_code_of(command: int) -> int:
    """Wait for the command, and pass on each signal that was sent to this process alone.

    One that was sent to the whole process group, as Ctrl-C is, has reached the command already. To
    tell the two apart, an idle member of the group collects the signals that it gets.
    """
    from sqpl._api.warming import fork_dependent
    from sqpl._cli.serving import remove

    def idle() -> None:
        os.closerange(0, os.sysconf("SC_OPEN_MAX"))
        signal.pause()

    awaited = [signal.SIGCHLD, *(signal.Signals[name] for name in _PASSED_ON)]
    witness = fork_dependent(idle)
    signal.pthread_sigmask(signal.SIG_SETMASK, awaited)
    while not (end := os.waitpid(command, os.WNOHANG))[0]:
        number = signal.sigwait(awaited)
        if number == signal.SIGCHLD:
            continue
        if _is_pending(number, witness):
            used, witness = witness, fork_dependent(idle)
            remove(used)
        else:
            os.kill(command, number)
    remove(witness)
    return os.waitstatus_to_exitcode(end[1])


def _is_pending(number: int, pid: int) -> bool:
    with open(f"/proc/{pid}/status", "rb") as file:
        pending = next(line for line in file if line.startswith(b"ShdPnd:"))
    return bool(int(pending.split()[1], 16) >> (number - 1) & 1)
