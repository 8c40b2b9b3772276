"""Run work in a worker, so that limits, Ctrl-C and cancelling reach into its SAT calls."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeVar, cast

from sqpl._errors import InputError, SolverError
from sqpl._runtime.limits import Limits
from sqpl._steps.task import Stats

if TYPE_CHECKING:
    from sqpl._runtime.executor import Link

Value = TypeVar("Value")
# Shows its keyword arguments as figures of progress.
Tell = Callable[..., None]


def supervised(name: str, work: Callable[[Tell], Value], limits: Limits) -> Value:
    """Return what picklable work returns, or raise what it raises, or `LimitReached`."""
    from sqpl._runtime.executor import Job
    from sqpl._runtime.race import run_alone

    outcome = run_alone(name, Job(partial(_outcome, work), (__name__,)), limits, {})
    if isinstance(outcome, InputError | SolverError | OSError):
        raise outcome
    return cast(Value, outcome)


def called_within(name: str, function: Callable[[], Value], limits: Limits) -> Value:
    """Call a function in this process, unless somebody wants to cancel or watch it."""
    if limits.cancel is None and limits.progress is None:
        return function()
    return supervised(name, partial(_silent, function), limits)


def _outcome(work: Callable[[Tell], Value], link: "Link") -> object:
    try:
        return work(partial(Stats(link.report).set, "progress"))
    except (InputError, SolverError, OSError) as error:
        return error


def _silent(function: Callable[[], Value], _: Tell) -> Value:
    return function()
