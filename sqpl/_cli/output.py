"""Everything that goes to standard error: messages and live progress."""

import io
import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sqpl import Progress

_QUIET_SECONDS = 0.5  # A quick run shows no progress.


class _Forgiving(io.FileIO):
    def write(self, content: Any, /) -> int:
        with suppress(OSError):
            return super().write(content) or len(content)  # None, if a full pipe does not block.
        return len(content)


def forgiving_standard_error() -> io.TextIOWrapper:
    """Return a stream that drops what it cannot write, so that no notice ever costs the answer."""
    file = io.BufferedWriter(_Forgiving(sys.stderr.fileno(), "w", closefd=False))
    return io.TextIOWrapper(file, sys.stderr.encoding, "backslashreplace", line_buffering=True)


def complain(message: str) -> None:
    print(f"sqpl: {message}", file=sys.stderr)


def log(message: str) -> None:
    """Print a message in place of any line of progress."""
    print("\r\x1b[K" * _is_terminal(), end="", file=sys.stderr)
    complain(message)


def _is_terminal() -> bool:
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


class ProgressLine:
    """One line on a terminal that is rewritten in place, and wiped on leaving the context."""

    def __init__(self) -> None:
        self._wanted = _is_terminal()
        self._shown = False

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(self, *_: object) -> None:
        self.wipe()

    def wipe(self) -> None:
        if self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
        self._shown = False

    def __call__(self, progress: "Progress") -> None:
        self.show(progress.seconds, str(progress).partition("  ")[2])

    def show(self, seconds: float, status: str) -> None:
        if self._wanted and seconds > _QUIET_SECONDS:
            width = 80
            with suppress(OSError):  # The terminal may have hung up.
                width = os.get_terminal_size(sys.stderr.fileno()).columns or width
            line = f"{seconds:.1f} s  {status}"[: width - 1]
            print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
            self._shown = True
