"""Hold any work to its limits, by running it in a worker and watching that from outside.

The work gets limits of its own, for the races that it starts: they share out the memory that is
left, and their progress and notices reach the caller. But nothing relies on the work to look at
them. At a limit its worker is killed, even inside a SAT call or a read from a silent pipe.

The command's workers are always forked, and keep its open files. All other work must be picklable.
"""

import gc
import os
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

from sqpl._errors import LimitReached, SolverError
from sqpl._runtime.limits import Limits
from sqpl._runtime.memory import resident_bytes

if TYPE_CHECKING:
    from sqpl._runtime.job import Link

Value = TypeVar("Value")
Steps = Callable[[Limits], Generator[Value, Any, None]]

# The work plans for less than the cap, so that its race drops an attempt before all is killed.
_SHARE_OF_CAP = 0.9
# These reach the caller as they are. Any other error is a crash.
_RELAYED = ValueError, TypeError, OSError, SolverError, LimitReached, SystemExit


def supervised(
    name: str, work: Callable[[Limits], Value], limits: Limits, always: bool = False
) -> Value:
    """Return what the work returns, or raise what it raises, or `LimitReached`.

    Without any limit it runs in this process, unless it is `always` to have a worker.
    """
    if not (always or limits.binds()):
        return work(limits)
    with closing(Supervisor(name, partial(_one_step, work), limits)) as supervisor:
        return supervisor.step(limits)


def supervised_steps(name: str, steps: Steps[Value], limits: Limits) -> Generator[Value]:
    """Like `supervised`, for a generator. What it has yielded outlasts a limit."""
    if not limits.binds():
        yield from steps(limits)
        return
    with closing(Supervisor(name, steps, limits)) as supervisor, suppress(StopIteration):
        while True:
            yield supervisor.step(limits)


class Supervisor(Generic[Value]):
    """A generator in a worker, which is idle between two steps. Close it after any exception."""

    def __init__(self, name: str, steps: Steps[Value], limits: Limits) -> None:
        from sqpl._runtime.job import Job
        from sqpl._runtime.pool import Entry
        from sqpl._runtime.race import Race

        self.memory = memory = limits.memory
        self.owner = os.getpid()
        if memory is not None:
            own = resident_bytes(self.owner) if limits.whole_process else 0
            memory = max(1, int(_SHARE_OF_CAP * memory) - own)
        inner = Limits(limits.seconds, memory, started=limits.started)
        job = Job(partial(_serve, steps, inner), (getattr(steps, "func", steps).__module__,))
        # What a step has read or yielded cannot be taken back, so the job never starts again.
        self._entry = Entry(name, job, restarts=0)
        cap = Limits(memory=limits.memory, log=limits.log, whole_process=limits.whole_process)
        self._race = Race(1, cap, {}, supervising=True)
        self._race.enter(self._entry)

    def step(self, limits: Limits, message: object = None) -> Value:
        """Do as a generator's `send`. Of these limits, all but the memory count."""
        entry = self._entry
        if entry.worker is not None:  # Otherwise the race starts it, on the first step.
            entry.worker.send(message)
        running: Any = {entry.name: {}}
        while True:
            limits.check()
            limits.tell(running)
            self._race.advance()
            if entry.has_ended:
                raise self._race.exhausted()
            while entry.worker is not None and entry.worker.posted:
                match entry.worker.posted.pop(0):
                    case "value", value:
                        return cast(Value, value)
                    case "error", BaseException() as error:
                        raise error
                    case "notice", str(notice):
                        limits.log(notice)
                    case "progress", figures:
                        running = figures

    def close(self) -> None:
        if self.owner == os.getpid():  # A forked copy of the program leaves it to the original.
            self._race.cancel(self._race.entries)

    def __del__(self) -> None:
        if hasattr(self, "_race"):
            self.close()


def _serve(steps: Steps[object], limits: Limits, link: "Link") -> None:
    from sqpl._runtime.child import unwind_when_cancelled

    unwind_when_cancelled()
    gc.freeze()  # Collecting what is inherited would copy its pages.
    gc.enable()
    generator = steps(
        replace(
            limits,
            progress=lambda progress: link.post(("progress", progress.running)),
            log=lambda notice: link.post(("notice", notice)),
            baseline=resident_bytes(os.getpid()) if limits.memory is not None else None,
        )
    )
    message: object = None
    while True:
        try:
            link.post(("value", generator.send(message)))
        except (StopIteration, *_RELAYED) as error:
            link.post(("error", error))
        message = link.next_message()


def _one_step(work: Callable[[Limits], Value], limits: Limits) -> Generator[Value]:
    yield work(limits)
