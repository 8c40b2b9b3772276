"""A bad day: hostile sizes, closed pipes, kills, and runs that must repeat."""

import gzip
import os
import signal
import subprocess
import sys
import tracemalloc

import psutil
import pytest

import sqpl
from sqpl._applications.circuits import tic_tac_toe
from sqpl._applications.families import ladder, qparity, random
from tests.cli.test_solve import SQPL, TRUE, run


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 2000000000 1\n1 0\n",
        "p cnf 2000000000 1\na 1999999999 0\nd 2000000000 1999999999 0\n2000000000 0\n",
        "#QCIR-G14 2000000000\nexists(2000000000)\noutput(2000000000)\n",
        "QBF\n2000000000\nd\n2000000000\n\n/d\nQBF\n",
        "aag 2000000000 1 0 1 0\n4000000000\n4000000000\ni0 0 x\n",
    ],
)
def test_large_numbers_cost_no_memory(text, tmp_path):
    (tmp_path / "formula").write_text(text)
    tracemalloc.start()
    formula = sqpl.read(tmp_path / "formula")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 << 20
    assert sqpl.solve(formula, verify=True).value is True


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"p cnf 1 1\n4294967297 0\n", "line 2: 4294967297 is beyond the largest variable"),
        (gzip.compress(TRUE, mtime=0)[:-12], "the gzip archive is cut short"),
        (b"", "the file is empty"),
        (b"\x7fELF\x02\x01\x01\x00\x00", "is a binary file"),
        (b"aig 2000000000 2000000000 0 1 0\n2\n", "line 1"),
    ],
)
def test_unreadable_input_names_its_cause(content, cause):
    code, _, errors = run(stdin=content)
    assert (code, cause in errors) == (2, True)


def test_a_closed_pipe():
    inlet, outlet = os.pipe()
    os.close(inlet)
    done = subprocess.run(SQPL, input=TRUE, stdout=outlet, stderr=subprocess.PIPE)
    os.close(outlet)
    assert done.stderr == b"sqpl: error: cannot write the output: the pipe was closed\n"


def test_a_kill_while_writing_leaves_only_the_older_file(tmp_path):
    (tmp_path / "out").write_text("older")
    program = (
        "import os, sys; from sqpl._formats.target import write_whole as write\n"
        "write(sys.argv[1], (bytes(1 << 20) if n else os.kill(os.getpid(), 9) for n in (1, 0)))"
    )
    assert subprocess.call([sys.executable, "-c", program, tmp_path / "out"]) == -signal.SIGKILL
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "older")]


@pytest.mark.parametrize(
    ("engine", "formula"),
    [
        *((engine, tic_tac_toe(2)) for engine in ("search", "lazy", "abstraction", "nested")),
        ("determinize", random(60, 1, 2, 80)),
        ("symbolic", random(60, 1, 4, 80)),
        ("symbolic", ladder(12)),
        ("symbolic", qparity(16)),
    ],
)
def test_one_engine_and_a_seed_repeat_exactly(engine, formula, tmp_path, monkeypatch):
    formula.write(tmp_path / "formula")
    seen = set()
    for hashing in "12":
        monkeypatch.setenv("PYTHONHASHSEED", hashing)
        flags = "--engine", engine, "--seed", 5, "--certificate", tmp_path / hashing
        seen.add((run(tmp_path / "formula", *flags), (tmp_path / hashing).read_bytes()))
    assert len(seen) == 1


def test_solving_leaves_no_descriptor_or_process():
    process = psutil.Process()
    sqpl.solve(ladder(2), certificate=True)
    before = process.num_fds(), process.children()
    for _ in range(5):
        sqpl.solve(ladder(2), certificate=True)
    assert (process.num_fds(), process.children()) == before


@pytest.mark.parametrize("redirection", [">&-", "2>&-"])
def test_a_closed_stream_leaves_the_exit_code(redirection):
    shell = ["sh", "-c", f'"$@" {redirection}', "sh", *SQPL]
    assert subprocess.run(shell, input=TRUE, capture_output=True).returncode == 10


def test_a_variable_is_not_both_free_and_bound():
    errors = run(stdin=b"free(x)\nexists(x)\noutput(x)\n")[2]
    assert "line 2: variable x is quantified twice" in errors
