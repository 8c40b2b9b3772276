import json
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

from tests.bench.conftest import HONEST, TRUE, eventually, is_gone, rows, shell

pytest.importorskip("distributed")


def test_a_killed_worker_costs_no_run():
    for number in range(4):
        Path(f"set/b/more{number}.qdimacs").write_text(TRUE)
    hang = "if grep -q '^1 0' $1 && [ ! -e pid ]; then echo $$ > p; mv p pid; exec sleep 600; fi"
    with ExitStack() as stack:

        def start(*words):
            process = stack.enter_context(subprocess.Popen([sys.executable, "-m", *words]))
            stack.callback(process.kill)
            return process

        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        start("dask", "scheduler", *local, "--port", "0", "--scheduler-file", "scheduler.json")
        card = Path("scheduler.json")
        eventually(lambda: card.exists() and card.read_text().strip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        flags = [*local, "--nthreads", "1", "--no-nanny", "--local-directory", "."]
        workers = [start("dask", "worker", address, *flags) for _ in range(2)]
        words = ["set", *shell("s", f"{hang}; {HONEST}"), "--time-limit", "600", "--out", "out"]
        benchmark = start("sqpl", "bench", *words, "--scheduler", address)
        eventually(lambda: Path("pid").exists() or benchmark.poll() is not None)
        solver = psutil.Process(int(Path("pid").read_text()))
        (victim,) = [w for w in workers if w.pid in [parent.pid for parent in solver.parents()]]
        victim.kill()
        assert benchmark.wait(120) == 0
        eventually(lambda: is_gone(solver.pid))
    assert len({row["instance"] for row in rows()}) == 6
    assert sorted(row["verdict"] for row in rows()) == ["false"] + ["true"] * 5


def test_a_bad_address_is_refused(bench):
    code, text = bench("set", "--solver", "auto", "--scheduler", "nonsense://127.0.0.1")
    assert code == 2 and "cannot reach a Dask scheduler" in text
