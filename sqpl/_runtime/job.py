"""What a pool is given to run, and what that may ask of the pool."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

from sqpl._containers.rows import Rows


class Link(Protocol):
    """A running job's connection to whoever started it."""

    memory: int | None  # On another machine, the bytes that the job may plan for.

    def report(self, rows: Rows) -> None:
        """Publish the job's figures. Calls are cheap, since few of them are passed on."""

    def trade(self, messages: list[Any]) -> list[Any]:
        """Post these, and return what was sent to the job since the last call, without waiting."""

    def next_message(self) -> object:
        """Wait for one message."""

    def post(self, message: object) -> None:
        """Add a message to `Worker.posted`."""


@dataclass(frozen=True)
class Job:
    """`run` and its return value must be picklable. `modules` are worth loading once for all."""

    run: Callable[[Link], object]
    modules: tuple[str, ...] = ()

    @staticmethod
    def of(function: Callable[[], object], *modules: str) -> "Job":
        """Return the job of a function that reports nothing."""
        return Job(partial(_unlinked, function), modules)


def _unlinked(function: Callable[[], object], _: Link) -> object:
    return function()


@dataclass(frozen=True)
class Failure:
    cause: str
    out_of_memory: bool = False
    killed: bool = False  # From outside, so the job is not to blame.
