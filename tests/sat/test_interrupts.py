"""Ctrl-C in a SAT call is the program's own business, and leaves the solver whole."""

import gc
import subprocess
import sys

import pysolvers
import pytest

from sqpl._pysat import Cadical300

# The solver is busy from before the first signal, and only the handler's third call ends that.
PROGRAM = """
import os, signal, subprocess, sys
from sqpl._sat.refuting import model_of, refutation_of
from sqpl._sat.solver import Sat
from tests.hard import pigeonhole

heard = []

def handler(*_):
    heard.append(1)
    if len(heard) == 3:
        sender.kill()
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        raise EOFError

clauses = [[1000, *clause] for clause in pigeonhole()]
sat = Sat(sys.argv[2])
sat.add_all(clauses)
signal.signal(signal.SIGINT, handler)
sender = subprocess.Popen(["sh", "-c", f"while sleep 0.1; kill -INT {os.getpid()}; do :; done"])
try:
    eval(sys.argv[1])
except EOFError:
    print(sat.solve([1000]))
finally:
    sender.kill()
"""


@pytest.mark.parametrize(
    ("call", "role"),
    [
        *(("sat.solve([-1000])", role) for role in ("hard", "easy", "interpolation", "bounded")),
        ("sat.solve_within(10**9, [-1000])", "hard"),
        ("model_of(pigeonhole())", "hard"),
        ("refutation_of(pigeonhole(), 1000)", "hard"),
    ],
)
def test_the_handler_of_the_program_gets_ctrl_c(call, role):
    command = [sys.executable, "-c", PROGRAM, call, role]
    assert subprocess.check_output(command, timeout=300) == b"True\n"


def test_a_solver_is_freed_once(monkeypatch):
    gc.collect()
    freed, free = [], pysolvers.cadical300_del

    def free_then_interrupt(pointer, proof):
        freed.append(pointer)
        if len(freed) == 1:
            free(pointer, proof)
            raise KeyboardInterrupt

    monkeypatch.setattr(pysolvers, "cadical300_del", free_then_interrupt)
    with pytest.raises(KeyboardInterrupt), Cadical300():
        pass
    gc.collect()
    assert len(freed) == 1
