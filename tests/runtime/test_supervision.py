"""Limits hold work that never looks at them, and a worker's death is told for what it is."""

import os
import threading
from functools import partial
from itertools import count

import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sqpl
from sqpl._errors import LimitReached, SolverError
from sqpl._runtime import local
from sqpl._runtime.job import Job
from sqpl._runtime.limits import Limits
from sqpl._runtime.memory import MEGABYTE
from sqpl._runtime.race import run_alone
from sqpl._runtime.supervision import supervised, supervised_steps
from tests.hard import pigeonhole
from tests.oracle import truth
from tests.runtime import jobs
from tests.runtime.conftest import workers
from tests.runtime.test_hosts import hard_certificate

pytestmark = pytest.mark.usefixtures("launcher")


@pytest.mark.parametrize("reason", ["time limit", "memory limit", "cancelled"])
def test_what_was_yielded_outlasts_a_limit(reason):
    limits, found = Limits(600, 100 * MEGABYTE, threading.Event()), []
    steps = partial(jobs.count_and_then, jobs.hog if reason == "memory limit" else jobs.sleep)
    with pytest.raises(LimitReached, match=reason):
        for number in supervised_steps("counting", steps, limits):
            found.append(number)
            if number == 2 and reason == "time limit":
                limits.seconds = limits.elapsed() + 0.1
            elif number == 2 and reason == "cancelled":
                limits.progress = lambda progress: limits.cancel.set()
    assert found == [0, 1, 2]


def test_a_race_inside_is_heard_and_leaves_no_process():
    cancel, notices, below = threading.Event(), [], []

    def watch(progress):
        if "inner" in progress.running:
            below.extend(workers())
            cancel.set()

    limits = Limits(600, cancel=cancel, progress=watch, log=notices.append)
    with pytest.raises(LimitReached, match="cancelled"):
        supervised("outer", jobs.race_at_spinning, limits)
    assert notices == ["a notice"] and len(below) >= 2
    assert not psutil.wait_procs(below, timeout=10)[1]


def test_work_that_is_ended_cleans_up(tmp_path, monkeypatch):
    monkeypatch.setattr(local, "_GRACE_SECONDS", 60)
    cancel = threading.Event()
    limits = Limits(cancel=cancel, log=lambda _: cancel.set())
    with pytest.raises(LimitReached, match="cancelled"):
        supervised("writing", partial(jobs.draft, tmp_path / "draft"), limits)
    assert not (tmp_path / "draft").exists()


def test_a_race_inside_runs_out_of_memory_first():
    outcome = supervised("outer", jobs.race_with_a_hog, Limits(600, 400 * MEGABYTE))
    assert outcome == "outlived the memory limit"


def test_a_job_that_is_killed_from_outside_starts_again(tmp_path):
    notices = []
    job = Job(partial(jobs.killed, 1, tmp_path / "once"))
    assert run_alone("preparation", job, Limits(log=notices.append), {}) == 42
    assert notices == ["preparation was killed from outside by signal 9, and starts again"]
    with pytest.raises(LimitReached, match="preparation: killed from outside"):
        run_alone("preparation", Job(partial(jobs.killed, 9, tmp_path / "often")), Limits(), {})


def test_work_that_may_have_read_a_pipe_never_starts_again(tmp_path):
    with pytest.raises(LimitReached, match="reading: killed from outside"):
        supervised("reading", partial(jobs.killed, 1, tmp_path / "once"), Limits(600))


def test_a_kill_for_lack_of_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(local, "kills_for_memory", count().__next__)
    with pytest.raises(LimitReached, match="memory limit"):
        run_alone("only", Job(partial(jobs.killed, 1, tmp_path / "once")), Limits(), {})


def test_an_abort_is_a_crash_except_under_a_ulimit(monkeypatch):
    with pytest.raises(SolverError, match="signal 6"):
        run_alone("only", Job(jobs.abort), Limits(), {})
    monkeypatch.setattr(local, "ulimits", lambda: [1 << 40])
    with pytest.raises(LimitReached, match="memory limit"):
        run_alone("only", Job(jobs.abort), Limits(), {})


def test_an_objective_that_is_too_large_to_encode():
    """No core is found for the heaviest term, so the search turns to a bound on the whole sum."""
    pairs = [[v, v + 1] for v in range(1001, 4000, 2)]
    formula = sqpl.Formula([], [[1000, *clause] for clause in pigeonhole()] + pairs)
    weights = {v: pow(v, 7919, 2**100 - 3) for v in range(1001, 4001)} | {1000: 2**101}
    found = sqpl.minimize(formula, weights, memory_limit=150, time_limit=600)
    assert (found.value, found.optimal, found.reason) == (True, False, "memory limit")
    assert found.cost == sum(weights.get(literal, 0) for literal in found.assignment)
    assert sqpl.check(formula, found.certificate)


def test_objectives_of_each_form_reach_the_worker():
    (p, q), [x] = sqpl.variables("p q"), sqpl.words("x", 4)
    formula = (p | q) & (x > 5)
    pairs = (pair for pair in [(~p, -2), (p & q, 7), ("q", 1), (x + 1, 3)])
    assert sqpl.minimize(formula, pairs, time_limit=600).cost == -1
    with pytest.raises(sqpl.InputError, match="no variable of the formula"):
        sqpl.minimize(formula, ["z"], time_limit=600)


def test_check_and_the_solver_take_limits():
    assert sqpl.check(*hard_certificate(), time_limit=0.3).reason == "time limit"
    with sqpl.Solver([], pigeonhole()) as solver:
        assert solver.solve(memory_limit=0.1) is None
        with pytest.raises(MemoryError):
            next(solver.enum_models(memory_limit=0.1))
        with pytest.raises(TimeoutError):
            next(solver.enum_models(time_limit=0.3, memory_limit=500))
        solver.add_clause([])
        assert solver.solve(memory_limit=500) is False


def test_limits_hold_while_a_path_is_read(tmp_path, monkeypatch):
    certificate = hard_certificate()[1]
    monkeypatch.chdir(tmp_path)
    os.mkfifo("silent")
    assert sqpl.synthesize("silent", time_limit=0.3).reason == "time limit"
    assert sqpl.check("silent", certificate, time_limit=0.3).reason == "time limit"
    (tmp_path / "here").write_text("p cnf 1000 1\na 1000 0\n1000 0\n")
    assert sqpl.check("here", certificate, time_limit=600).valid
    with pytest.raises(sqpl.InputError, match=r"^missing: cannot be read"):
        sqpl.synthesize("missing", time_limit=600)


def test_a_solver_that_waits_holds_no_pipe_open_and_ends_with_its_object():
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    before, solver = workers(), sqpl.Solver([], [[1]])
    assert solver.solve(memory_limit=500) and workers() != before
    os.close(writing)
    assert os.read(reading, 1) == b""
    os.close(reading)
    del solver
    assert workers() == before


literals = st.sampled_from([v for v in range(-6, 7) if v])
calls = st.sampled_from(["push", "pop", "bind"]) | st.lists(literals, min_size=1, max_size=3)


@settings(max_examples=settings().max_examples // 10)
@given(st.lists(calls, min_size=6, max_size=14))
def test_a_solver_in_a_worker_follows_each_change(calls):
    with sqpl.Solver([("e", [1, 2]), ("a", [3]), ("e", [4])]) as solver:
        depth = 0
        for call in calls:
            if call == "push" or (call == "pop" and depth):
                getattr(solver, call)()
                depth += 1 if call == "push" else -1
            elif call == "bind":
                solver.add_variables(1, [5])
            elif call != "pop":
                solver.add_clause(call)
            assert solver.solve(memory_limit=500) == truth(solver.formula()._document.formula)
