import os
import signal
import time

import psutil
import pytest

from sqpl import SolverError
from sqpl._portfolio.limits import MEGABYTE, LimitReached, Limits
from sqpl._portfolio.race import Race, within_limits


def crash(_=None):
    os.kill(os.getpid(), signal.SIGUSR1)


def fail(_=None):
    raise KeyError("a defect")


def hog(_=None):
    return [b"x" * MEGABYTE for _ in range(2000) if not time.sleep(0.001)]


def spin(_=None):
    while True:
        pass


def answer_late(stats):
    stats.add("work", steps=3)
    time.sleep(0.6)
    return 42


@pytest.fixture(autouse=True)
def no_process_remains():
    before = psutil.Process().children()
    yield
    assert psutil.Process().children() == before


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("rival", [crash, fail, hog, spin])
def test_a_bad_attempt_costs_only_itself(rival, jobs):
    rows = {}
    with Race(jobs, Limits(memory=150 * MEGABYTE), rows) as race:
        race.enter("rival", rival, None)
        race.enter("good", answer_late, None)
        entry, outcome = next(race.outcomes())
    assert (entry.name, outcome) == ("good", 42)
    assert rows["good/work"] == {"steps": 3}


@pytest.mark.parametrize(
    ("job", "limits", "error", "words"),
    [
        (spin, {"seconds": 0.2}, LimitReached, "time limit"),
        (hog, {"memory": 100 * MEGABYTE}, LimitReached, "memory limit"),
        (crash, {}, SolverError, "signal"),
        (fail, {}, SolverError, "KeyError at test_race.py"),
    ],
)
def test_the_last_attempt_gives_the_reason(job, limits, error, words):
    with pytest.raises(error, match=words):
        within_limits("only", job, Limits(**limits), {})
