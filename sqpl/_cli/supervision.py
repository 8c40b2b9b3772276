"""Run a whole command in a worker, so that limits and Ctrl-C reach into its SAT calls."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sqpl._cli.limits import limits_of
from sqpl._cli.output import ProgressLine, complain
from sqpl._formula.errors import InputError
from sqpl._formula.task import Stats
from sqpl._portfolio.limits import LimitReached
from sqpl._portfolio.race import Race

# Shows figures as live progress.
Tell = Callable[..., None]
# Returns the exit code and the lines to print.
Work = Callable[[argparse.Namespace, Tell], tuple[int, list[str]]]


def supervised(arguments: argparse.Namespace, name: str, work: Work) -> int:
    limits = replace(limits_of(arguments), descendants=True)
    plain = argparse.Namespace(**{**vars(arguments), "refuse": None})
    try:
        with (
            ProgressLine() as progress,
            Race[None](1, replace(limits, progress=progress), {}) as race,
        ):
            race.enter(name, partial(_outcome, work, plain), None)
            _, outcome = next(race.outcomes(), (None, None))
            if outcome is None:
                raise race.exhausted()
    except LimitReached as limit:
        complain(f"no answer: {limit}")
        return 0
    if isinstance(outcome, InputError):
        raise outcome
    assert isinstance(outcome, tuple)
    print("\n".join(outcome[1]))
    return int(outcome[0])


def _outcome(work: Work, arguments: argparse.Namespace, stats: Stats) -> object:
    try:
        return work(arguments, partial(stats.set, "progress"))
    except InputError as error:
        return error
