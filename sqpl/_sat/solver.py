"""One interface to the SAT solvers that sqpl uses."""

import signal
from collections.abc import Iterable, Sequence
from typing import Literal

import pysolvers
from pysat import solvers

from sqpl._formula.arrays import Vector

Backend = Literal["cadical", "glucose", "minisat"]

_BACKENDS = {
    "cadical": solvers.Cadical195,
    "glucose": solvers.Glucose4,
    "minisat": solvers.Minisat22,
}
_ROWS_AT_ONCE = 1 << 15


class Sat:
    """An incremental solver over signed literals.

    CaDiCaL is the strongest on hard calls; the other two cost less for each of many easy ones.
    """

    def __init__(self, backend: Backend = "cadical", variables: int = 0) -> None:
        self._solver = _BACKENDS[backend]()
        self.variables = variables
        self.add = self._solver.add_clause

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def add_all(self, clauses: Iterable[Sequence[int]]) -> None:
        add = self.add
        for clause in clauses:
            add(clause)

    def add_rows(self, rows: Vector) -> None:
        """Add each row of a matrix as a clause."""
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            self.add_all(rows[start : start + _ROWS_AT_ONCE].tolist())

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        try:
            return bool(self._solver.solve(assumptions))
        except pysolvers.error:
            raise _interrupt() from None

    def solve_within(self, conflicts: int, assumptions: Sequence[int] = ()) -> bool | None:
        """Like `solve`, but give None after about this many conflicts."""
        self._solver.conf_budget(conflicts)
        try:
            answer: bool | None = self._solver.solve_limited(assumptions)
        except pysolvers.error:
            raise _interrupt() from None
        return answer

    def model(self) -> list[int]:
        """Return the last model: entry v - 1 is v or -v. Variables in no clause may be false."""
        model: list[int] = self._solver.get_model() or []
        model.extend(range(-len(model) - 1, -self.variables - 1, -1))
        return model

    def core(self) -> list[int]:
        """Return assumptions that suffice for the last unsatisfiable answer."""
        return self._solver.get_core() or []

    def prefer(self, literals: Sequence[int]) -> None:
        """Try these values first when deciding."""
        self._solver.set_phases(literals)

    def conflicts(self) -> int:
        return int(self._solver.accum_stats()["conflicts"])


def _interrupt() -> KeyboardInterrupt:
    """pysat jumps out of its own handler for Ctrl-C, which stays installed, and blocked."""
    signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    return KeyboardInterrupt()
