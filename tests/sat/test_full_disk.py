"""A solver's proof from which anything is missing is never used."""

import subprocess
import sys

import pytest

# The disk is full during the first call only, so the proof ends as a whole one does.
PROGRAM = """
import resource, sys
from sqpl._sat.proving import ProvingSat
from tests.hard import pigeonhole

sat = ProvingSat(sys.argv[1])
sat.add_all(pigeonhole(7))
usual = resource.getrlimit(resource.RLIMIT_FSIZE)
resource.setrlimit(resource.RLIMIT_FSIZE, (int(sys.argv[2]), usual[1]))
sat.solve([1])
resource.setrlimit(resource.RLIMIT_FSIZE, usual)
sat.solve()
print(any(list(sat.new_lemmas())))
"""


@pytest.mark.parametrize("role", ["proof", "interpolation"])
@pytest.mark.parametrize(("room", "outcome"), [(100, "no room for a proof"), (10**9, "True")])
def test_a_gap_in_the_middle(role, room, outcome):
    command = [sys.executable, "-B", "-c", PROGRAM, role, str(room)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert outcome in (done.stdout + done.stderr).splitlines()[-1]
