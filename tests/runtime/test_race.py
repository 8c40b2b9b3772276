"""Sharing time and memory, with workers that are forked here and by the server."""

import time
from functools import partial
from unittest.mock import Mock

import pytest

from sqpl._errors import LimitReached, SolverError
from sqpl._runtime import local
from sqpl._runtime.job import Failure, Job
from sqpl._runtime.limits import Limits
from sqpl._runtime.local import LocalExecutor
from sqpl._runtime.machine import capacity
from sqpl._runtime.memory import MEGABYTE
from sqpl._runtime.pool import Entry
from sqpl._runtime.race import Race, run_alone
from tests.runtime.conftest import workers
from tests.runtime.jobs import answer_late, crash, echo, fail, hog, hold, spin

pytestmark = pytest.mark.usefixtures("launcher")


def outcomes(race):
    """The entries take turns of a tenth of a second."""
    while entries := list(race.entries):
        race.advance()
        for entry in entries:
            entry.rank = (entry.unpaid // 0.1,)
            if entry.has_ended and not isinstance(entry.outcome, Failure):
                yield entry.name, entry.outcome


@pytest.mark.parametrize("cores", [1, 2])
@pytest.mark.parametrize("other", [crash, fail, hog, spin])
def test_a_bad_job_costs_only_itself(other, cores):
    rows = {}
    with Race(cores, Limits(60, 150 * MEGABYTE), rows) as race:
        race.enter(Entry("other", Job(other)))
        race.enter(Entry("good", Job(answer_late)))
        assert next(outcomes(race)) == ("good", 42)
    assert rows["good/work"] == {"steps": 3}


@pytest.mark.parametrize(
    ("job", "limits", "error", "words"),
    [
        (spin, {"seconds": 0.5}, LimitReached, "time limit"),
        (hog, {"memory": 100 * MEGABYTE}, LimitReached, "memory limit"),
        (crash, {}, SolverError, "signal"),
        (fail, {}, SolverError, "KeyError at jobs.py"),
    ],
)
def test_the_last_job_gives_the_reason(job, limits, error, words):
    with pytest.raises(error, match=words):
        run_alone("only", Job(job), Limits(**limits), {})


def test_a_job_ends_with_its_budget():
    with Race(1, Limits(60), {}) as race:
        race.enter(Entry("brief", Job(spin), budget=0.3))
        assert list(outcomes(race)) == [("brief", None)]


def test_jobs_that_fit_only_alone_both_finish():
    log, rows = [], {}
    with Race(2, Limits(60, 200 * MEGABYTE, log=log.append), rows) as race:
        for name in "ab":
            race.enter(Entry(name, Job(partial(hold, 120, 0.5))))
        assert sorted(outcomes(race)) == [("a", 120), ("b", 120)]
    assert "dropped and queued again" in log[0]
    assert rows["a/total"].get("dropped") or rows["b/total"].get("dropped")


def test_a_job_that_waits_for_memory_gets_its_turn():
    log = []
    with Race(2, Limits(60, 200 * MEGABYTE, log=log.append), {}) as race:
        race.enter(Entry("endless", Job(partial(hold, 100, 1000))))
        race.enter(Entry("large", Job(partial(hold, 120, 0)), estimate=500 * MEGABYTE))
        assert next(outcomes(race)) == ("large", 120)
    assert ["large waits" in log[0], "endless is dropped" in log[1]] == [True, True]


def test_pages_that_workers_share_with_the_host_are_not_theirs():
    host = b"x" * (200 * MEGABYTE)
    rows = {}
    with Race(3, Limits(60, 100 * MEGABYTE), rows) as race:
        for name in "abc":
            race.enter(Entry(name, Job(partial(hold, 1, 0.3))))
        assert len(list(outcomes(race))) == 3
    del host
    assert not any("dropped" in figures for figures in rows.values())


def test_page_tables_are_walked_again_only_if_the_answer_matters(monkeypatch):
    resident = {1: 600, 2: 600}
    monkeypatch.setattr(local, "resident_bytes", lambda pid, *_: resident.get(pid, 0))
    monkeypatch.setattr(local, "_SHARE_OF_WALKS", 1e-12)
    both = [Mock(pid=pid, memory=Mock(return_value=400)) for pid in resident]
    executor = LocalExecutor(Limits())
    executor._baseline = None
    assert (executor.memory(both, 2000, 0), both[0].memory.call_count) == (1200, 0)
    assert (executor.memory(both, 1000, 0), both[0].memory.call_count) == (800, 1)
    resident[1] += 100
    assert (executor.memory(both, 1000, 500), both[0].memory.call_count) == (900, 1)
    resident[1] += 200  # It seems to pass the ceiling, but the new pages are shared.
    assert (executor.memory(both, 1000, 0), both[0].memory.call_count) == (800, 2)
    assert (executor.memory(both[:1], 800, 0), both[0].memory.call_count) == (400, 3)


def test_the_default_budget_lets_only_the_last_job_grow():
    limits = Limits(60)
    assert 0 < limits.budget < capacity()
    limits.budget = 50 * MEGABYTE
    assert run_alone("only", Job(partial(hold, 80, 0.3)), limits, {}) == 80
    assert limits.budget < limits.last_budget < capacity()
    limits.last_budget = 100 * MEGABYTE
    with pytest.raises(LimitReached, match="memory limit"):
        run_alone("only", Job(hog), limits, {})


def test_messages_reach_a_paused_worker_without_blocking():
    executor, large = LocalExecutor(Limits()), bytes(5 * MEGABYTE)
    worker = executor.start(Job(echo))
    try:
        worker.pause()
        worker.send(large)
        worker.send("small")
        for _ in range(20):
            executor.wait(0.01)
        assert not worker.finished
        worker.resume()
        while not worker.finished:
            executor.wait(1)
    finally:
        worker.close()
    assert worker.outcome == [large, "small"]


def test_a_worker_that_is_closed_at_any_moment_of_its_start_is_gone():
    executor, before = LocalExecutor(Limits()), workers()
    run_alone("warm up", Job(answer_late), Limits(60), {})
    for delay in range(60):
        worker = executor.start(Job(spin))
        time.sleep(delay / 10_000)
        worker.close()
        assert workers() == before
