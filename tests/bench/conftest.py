import csv
import shlex
import sys
import time
from pathlib import Path

import psutil
import pytest

from sqpl._cli.dispatch import main

ROOT = Path(__file__).parents[2]
TRUE = "p cnf 1 0\na 1 0\n"
FALSE = "p cnf 1 1\na 1 0\n1 0\n"
# Right on these two formulas.
HONEST = 'grep -q "^1 0" "$1" && exit 20; exit 10'


def shell(name, script, *words):
    """A solver whose script gets the formula as $1, and has no version."""
    script = f'[ "$1" = --version ] && exit 1; {script}'
    return ["--solver", f"{name}={shlex.join(['sh', '-c', script, 'sh', '{file}', *words])}"]


def python(code):
    return shlex.join([sys.executable, "-S", "-c", code])


def rows(folder="out"):
    path = Path(folder, "results.csv")
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(pid):
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    """A current folder that holds set/a/yes.qdimacs and set/b/no.qdimacs."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    for name, content in ("set/a/yes.qdimacs", TRUE), ("set/b/no.qdimacs", FALSE):
        Path(name).parent.mkdir(parents=True)
        Path(name).write_text(content)


@pytest.fixture
def bench(capsys):
    """Run the command, and return its exit code and all that it printed."""

    def run(*words):
        try:
            code = main(["bench", "--out", "out", *words])
        except SystemExit as refusal:
            code = refusal.code
        return code, "".join(capsys.readouterr())

    return run
