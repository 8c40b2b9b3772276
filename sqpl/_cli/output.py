"""Everything that goes to standard error: messages, live progress and statistics."""

import os
import sys
from collections.abc import Mapping

_QUIET_SECONDS = 0.5  # A quick run shows no progress.


def complain(message: str) -> None:
    print(f"sqpl: {message}", file=sys.stderr)


class ProgressLine:
    """One line on a terminal that is rewritten in place, and wiped on leaving the context."""

    def __init__(self) -> None:
        self._wanted = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._shown = False

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def __call__(self, seconds: float, status: str) -> None:
        if self._wanted and seconds > _QUIET_SECONDS:
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            line = f"{seconds:.1f} s  {status}"[: width - 1]
            print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
            self._shown = True


def print_stats(rows: Mapping[str, Mapping[str, float]]) -> None:
    width = max(map(len, rows), default=0)
    for row, figures in rows.items():
        seconds = f"{figures['seconds']:8.3f} s" if "seconds" in figures else " " * 10
        others = [
            f"{name} {_number(value)}" for name, value in figures.items() if name != "seconds"
        ]
        print(f"c {row:{width}} {seconds}  {', '.join(others)}".rstrip(), file=sys.stderr)


def _number(value: float) -> str:
    return f"{value:,.0f}" if value == int(value) else f"{value:,.1f}"
