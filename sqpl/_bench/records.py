"""What a results folder holds. These fields are a stored format: add to them, never change them."""

from dataclasses import dataclass, field
from pathlib import PurePosixPath

VERDICTS = ("true", "false")
STATUSES = (*VERDICTS, "unknown", "timeout", "memout", "error")
SOLVED = "solved"  # A published answer whose truth value is not given.
ANSWERS = (*VERDICTS, SOLVED)


@dataclass(frozen=True)
class Conditions:
    """What all runs in a folder share. Each field is named after its flag."""

    time_limit: float = 10.0
    memory_limit: float = 4096.0
    certify: bool = False
    check_time_limit: float = 60.0


@dataclass(frozen=True)
class Run:
    """A row of results.csv. The manual describes the columns."""

    instance: str
    solver: str
    verdict: str
    wall_seconds: float = 0.0
    cpu_seconds: float = 0.0
    peak_mb: float = 0.0
    exit_code: int | None = None
    certificate: str = ""
    check_seconds: float | None = None
    certificate_bytes: int | None = None
    version: str = ""
    host: str = ""
    sha256: str = ""
    detail: str = ""


@dataclass(frozen=True)
class Entrant:
    command: list[str]
    version: str


@dataclass(frozen=True)
class Publication:
    """Someone else's runs of one solver: an outcome and seconds for each file, as they name it."""

    source: str
    time_limit: float | None
    runs: dict[str, tuple[str, float]]


@dataclass
class Results:
    """`repeat` is how often a solver is to run on a formula. `runs` lists each of those runs."""

    conditions: Conditions
    solvers: dict[str, Entrant] = field(default_factory=dict)
    expected: dict[str, str] = field(default_factory=dict)
    runs: list[Run] = field(default_factory=list)
    repeat: int = 1
    published: dict[str, Publication] = field(default_factory=dict)


def family_of(instance: str) -> str:
    return PurePosixPath(instance).parent.name
