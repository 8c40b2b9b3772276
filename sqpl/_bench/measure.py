"""Measure one command, through a supervisor process."""

import json
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sqpl._bench.text import printable

_MEGABYTE = 1 << 20
_KEPT_BYTES = 4096
_KEPT_CHARACTERS = 300


class Abandoned(OSError):
    """The supervisor ended without a measurement, which says nothing about the solver."""


@dataclass(frozen=True)
class Measurement:
    """`limit` is "timeout", "memout" or empty. `complaint` is the last line of standard error."""

    limit: str
    code: int | None
    wall: float
    cpu: float
    megabytes: float
    complaint: str


@dataclass(frozen=True)
class Stage:
    """Where commands run. They stop once this process ends."""

    folder: Path
    megabytes: float

    @property
    def errors(self) -> Path:
        """The standard error of the latest command."""
        return self.folder / "errors"

    def measure(
        self,
        command: Sequence[str],
        seconds: float,
        environment: Mapping[str, str],
        output: Path | None = None,
    ) -> Measurement:
        order = {
            "command": command,
            "seconds": seconds,
            "bytes": self.megabytes * _MEGABYTE,
            "folder": str(self.folder),
            "output": str(output or os.devnull),
            "errors": str(self.errors),
        }
        with subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("supervisor.py"), json.dumps(order)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # A killed solver cannot remove its temporary files.
            env={**os.environ, **environment, "TMPDIR": str(self.folder)},
            start_new_session=True,  # Out of reach of what kills the benchmark's process group.
        ) as supervisor:
            assert supervisor.stdout
            answer = supervisor.stdout.read()
        if not answer:
            raise Abandoned(None, "the process that measured it was stopped", command[0])
        found = json.loads(answer)
        limit = "timeout" if found["wall"] >= seconds else ""
        return Measurement(
            "memout" if found["peak"] > order["bytes"] else limit,
            found["code"],
            round(found["wall"], 4),
            round(found["cpu"], 4),
            round(found["peak"] / _MEGABYTE, 1),
            _last_line(self.errors),
        )


def first_line(path: Path) -> str:
    with path.open("rb") as stream:
        return _line(stream.read(_KEPT_BYTES), 0)


def _last_line(path: Path) -> str:
    with path.open("rb") as stream:
        stream.seek(max(0, path.stat().st_size - _KEPT_BYTES))
        return _line(stream.read(), -1)


def _line(content: bytes, index: int) -> str:
    lines = content.decode(errors="replace").strip().splitlines() or [""]
    return printable(lines[index].strip()[:_KEPT_CHARACTERS])
