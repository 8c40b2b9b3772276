"""Each cluster here is started by its test, on the loopback address."""

import json
import os
import socket
import subprocess
import sys
import time
from collections import Counter
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import psutil
import pytest

import sqpl
from scripts.fuzzing import splits
from sqpl._portfolio import cubes
from sqpl._runtime import cluster
from sqpl._runtime.job import Failure, Job
from sqpl._runtime.limits import Limits
from sqpl._runtime.pool import Entry
from tests.bench.conftest import eventually, is_gone
from tests.cli.test_solve import TRUE, run
from tests.cubes.support import wide

distributed = pytest.importorskip("distributed")
ROOT = Path(__file__).parents[2]
LOCAL = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


class Cluster:
    def __init__(self, stack, folder):
        self.stack, self.folder = stack, folder
        card = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", card)
        eventually(lambda: card.exists() and card.read_text().strip().endswith("}"))
        self.address = json.loads(card.read_text())["address"]

    def start(self, *words, path=ROOT):
        command = [sys.executable, "-m", "dask", *words, *LOCAL]
        environment = {**os.environ, "PYTHONPATH": str(path)}
        process = self.stack.enter_context(subprocess.Popen(command, cwd=path, env=environment))
        self.stack.callback(process.kill)
        return process

    def workers(self, count, path=ROOT):
        flags = "--nthreads", "1", "--no-nanny", "--local-directory", self.folder
        started = [self.start("worker", self.address, *flags, path=path) for _ in range(count)]
        with self.client() as client:
            client.wait_for_workers(count, 120)
        return started

    def client(self):
        return distributed.Client(self.address, set_as_default=False)


@pytest.fixture
def empty(tmp_path):
    with ExitStack() as stack:
        yield Cluster(stack, tmp_path)


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with ExitStack() as stack:
        started = Cluster(stack, tmp_path_factory.mktemp("cluster"))
        started.workers(2)
        yield started


def hang(card, *_):
    card.with_suffix(".new").write_text(str(os.getpid()))
    card.with_suffix(".new").rename(card)
    time.sleep(600)


def length(shared, *_):
    return len(shared)


def outcome_of(pool, entry):
    pool.enter(entry)
    eventually(lambda: pool.advance() or entry.has_ended)
    return entry.outcome


def test_random_formulas(shared):
    tally = Counter()
    with shared.client() as client:
        assert not any(splits.flaw(seed, tally, client) for seed in range(100, 125))
        eventually(lambda: not any(client.has_what().values()))
    assert min(tally["true"], tally["false"]) > 0


def test_from_the_command_line(shared, tmp_path):
    wide(False).write(tmp_path / "wide.qcir")
    words = "--scheduler", shared.address, "--split", 2, "--verify", "--checkpoint", tmp_path
    assert run(tmp_path / "wide.qcir", *words)[::2] == (20, "")


def test_the_input_travels_to_each_worker_once(shared):
    def received(dask_worker):
        return sum(entry["total"] for entry in dask_worker.transfer_incoming_log)

    size = 1 << 20
    job = Job(partial(length, large := bytes(size)))
    with shared.client() as client, cluster.cluster_pool(client, large, Limits()) as pool:
        before = sum(client.run(received).values())
        for _ in range(3):
            pool.enter(Entry("first", job))
            assert outcome_of(pool, Entry("second", job)) == size
            eventually(lambda: pool.advance() or not pool._running)
            client.amm.run_once()
        assert 0.9 * size < sum(client.run(received).values()) - before < 1.5 * size


def test_budgets_crashes_and_cancelling_reach_the_remote_process(shared, tmp_path):
    with cluster.cluster_pool(shared.address, None, Limits()) as pool:
        assert outcome_of(pool, Entry("slow", Job(partial(hang, tmp_path / "slow")), 0.2)) is None
        failure = outcome_of(pool, Entry("faulty", Job(length)))
        assert isinstance(failure, Failure) and "TypeError" in failure.cause
        cancelled, left = (Entry(name, Job(partial(hang, tmp_path / name))) for name in "ab")
        pool.enter(cancelled)
        pool.enter(left)
        eventually(lambda: (tmp_path / "a").exists() and (tmp_path / "b").exists())
        pool.cancel([cancelled])
        eventually(lambda: is_gone((tmp_path / "a").read_text()))
        assert not is_gone((tmp_path / "b").read_text())
    eventually(lambda: is_gone((tmp_path / "b").read_text()))


def hanging_once(monkeypatch, card):
    """Let the first attempt at a cube run for ever, and nothing split it."""
    enter, made = cubes.Cubes._enter, []

    def first_hangs(self, entry, cube, attempt):
        if attempt and not made:
            entry.job, entry.budget = Job(partial(hang, card)), 600
            made.append(entry)
        enter(self, entry, cube, attempt)

    monkeypatch.setattr(cubes.Cubes, "_enter", first_hangs)
    monkeypatch.setattr("sqpl._portfolio.cubes._PATIENCE", 1e9)


def test_a_killed_worker_costs_only_its_cube(empty, tmp_path, monkeypatch, cubes_alone):
    workers, card, victims = empty.workers(2), tmp_path / "pid", []
    hanging_once(monkeypatch, card)

    def kill_when_it_holds_the_last(progress):
        if card.exists() and progress.closed == 7 / 8 and not victims:
            parents = [parent.pid for parent in psutil.Process(int(card.read_text())).parents()]
            victims.extend(worker for worker in workers if worker.pid in parents)
            victims[0].kill()

    arguments = {"split": 3, "certificate": True, "progress": kill_when_it_holds_the_last}
    result = sqpl.solve(wide(False), scheduler=empty.address, time_limit=120, **arguments)
    assert result.value is False and sqpl.check(wide(False), result.certificate)
    assert result.stats["cubes/tree"] == {"split": 7, "solved": 8, "lost": 1}
    eventually(lambda: is_gone(card.read_text()))


def test_a_lost_scheduler_is_an_error(empty, tmp_path, monkeypatch, cubes_alone):
    empty.workers(1)
    hanging_once(monkeypatch, tmp_path / "pid")

    def kill(_):
        if (tmp_path / "pid").exists():
            empty.scheduler.kill()

    with pytest.raises(sqpl.InputError, match=r"is lost|cluster failed"):
        sqpl.solve(wide(True), scheduler=empty.address, split=1, progress=kill, time_limit=120)


def test_without_workers_the_formula_is_solved_here(empty):
    code, _, errors = run("--scheduler", empty.address, stdin=TRUE)
    assert code == 10 and "no workers" in errors


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ('__version__ = "0.0.7"', "has sqpl 0.0.7, but"),
        ("raise ImportError", "cannot load sqpl"),
        (f"__version__ = {sqpl.__version__!r}", "from other source files"),
    ],
)
def test_a_worker_with_another_version_is_refused(source, cause, empty, tmp_path):
    (tmp_path / "sqpl.py").write_text(source)
    empty.workers(1, tmp_path)
    code, output, errors = run("--scheduler", empty.address, stdin=TRUE)
    assert (code, output) == (2, "") and cause in errors and errors.count("\n") == 1


def test_a_worker_that_does_not_answer_holds_nothing_up(empty):
    [worker] = empty.workers(1)
    psutil.Process(worker.pid).suspend()
    code, _, errors = run("--scheduler", empty.address, stdin=TRUE)
    assert code == 10 and "no workers that answer" in errors


def test_a_paused_worker_gets_no_job(empty):
    def pause(dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = False  # Or it would go on by itself.
        dask_worker.status = distributed.Status.paused

    empty.workers(2)
    with empty.client() as client, cluster.cluster_pool(client, b"abc", Limits()) as pool:
        eventually(lambda: pool.advance() or pool.width() == 2)
        client.run(pause, workers=list(pool._threads)[:1])  # It would get the next job.
        eventually(lambda: pool.advance() or pool.width() == 1)
        assert outcome_of(pool, Entry("next", Job(partial(length, b"abc")))) == 3


def test_a_scheduler_that_cannot_be_reached():
    with socket.socket() as bound:  # Nobody else can have the port, and this does not listen.
        bound.bind(("127.0.0.1", 0))
        for address in f"tcp://127.0.0.1:{bound.getsockname()[1]}", "nonsense://127.0.0.1":
            code, output, errors = run("--scheduler", address, "--time-limit", 2, stdin=TRUE)
            assert (code, output) == (2, "") and "cannot reach a Dask scheduler" in errors
