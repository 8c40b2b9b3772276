from contextlib import contextmanager
from unittest.mock import patch

from sqpl._refinement import residual, solver
from sqpl._sat.solver import Sat


@contextmanager
def every_question_is_hard():
    """No game is small, and the core's SAT solvers never answer, so its other means must."""

    class Stuck(Sat):
        def solve_within(self, conflicts, assumptions=()):
            return None

    with patch.object(solver, "EscalatingSat", Stuck), without_tables():
        yield


def without_tables():
    return patch.object(residual, "_SMALL_GAME", -1)
