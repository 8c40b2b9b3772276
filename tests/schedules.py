"""Schedules for tests, and a record of what enters the race."""

from contextlib import contextmanager
from unittest.mock import patch

from sqpl._portfolio import schedule
from sqpl._portfolio.attempt import Attempt, stages_of
from sqpl._runtime.race import Race

LONG = (1e9,)


def attempt(chain, slices=LONG):
    return Attempt(stages_of(chain), slices)


@contextmanager
def only(*attempts):
    """The race has just these attempts. One that is given as a chain runs until it ends."""
    listed = [attempt(each) if isinstance(each, str) else each for each in attempts]
    with patch.multiple(schedule, attempts_at=lambda *_: listed, RESTARTS=(), REFUTATIONS=()):
        yield


@contextmanager
def entered():
    names, enter = [], Race.enter

    def noted(race, entry):
        names.append(entry.name)
        enter(race, entry)

    with patch.object(Race, "enter", noted):
        yield names


class When:
    """Serves for `cancel`."""

    def __init__(self, condition):
        self.is_set = condition
