import sys
from pathlib import Path

import pytest

from sqpl._bench.measure import Stage
from tests.bench.conftest import is_gone, python, rows, shell

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs a subreaper")
HOG = python("import time; x = b'x' * (40 << 20); time.sleep(600)")


def measure(script, seconds=60, megabytes=1000):
    return Stage(Path.cwd(), megabytes).measure(["sh", "-c", script], seconds, {})


@linux_only
def test_no_process_outlives_its_run():
    found = measure(
        "sleep 600 & echo $! >> pids; kill -STOP $!;"
        "(setsid sleep 600 & echo $! >> pids); trap '' TERM; exit 10"
    )
    assert (found.limit, found.code) == ("", 10)
    assert list(map(is_gone, Path("pids").read_text().split())) == [True, True]


def test_the_memory_limit_is_for_all_processes_together():
    found = measure(f"{HOG} & {HOG} & ({HOG} &); wait", seconds=20, megabytes=120)
    assert found.limit == "memout"


@linux_only
def test_peak_memory_is_the_commands_own_however_short_the_run():
    assert 0 < measure("exit 10").megabytes < 5
    assert 60 < measure(python("import os; x = b'x' * (60 << 20); os._exit(10)")).megabytes < 90


@linux_only
def test_cpu_time_counts_children_that_are_never_waited_for():
    burn = "import time\nwhile time.process_time() < 0.2: pass\nprint(flush=True); time.sleep(600)"
    assert measure(f"({python(burn)} &) | head -n 1").cpu >= 0.2


def test_each_way_to_end_is_recorded(bench):
    scripts = {"a": "exit 0", "b": "echo broken >&2; exit 3", "c": "kill -SEGV $$", "d": "exit 20"}
    solvers = [word for pair in scripts.items() for word in shell(*pair)]
    code, text = bench("set/a", *solvers, "--jobs", "2")
    assert {row["solver"]: (row["verdict"], row["exit_code"]) for row in rows()} == {
        "a": ("unknown", "0"),
        "b": ("error", "3"),
        "c": ("error", "-11"),
        "d": ("false", "20"),
    }
    assert code == 0 and "b failed on 1 of the formulas, first a/yes.qdimacs: broken" in text


def test_the_time_limit(bench):
    bench("set/a", *shell("slow", "trap '' TERM; sleep 600; exit 10"), "--time-limit", "0.1")
    assert [row["verdict"] for row in rows()] == ["timeout"]
