"""One interface to the SAT solvers that sqpl uses."""

from collections.abc import Iterable, Sequence
from typing import Literal

from pysat import solvers

from sqpl._containers.arrays import Vector
from sqpl._pysat import solve

Backend = Literal["cadical", "glucose", "maple", "minisat"]

_BACKENDS = {
    "cadical": solvers.Cadical195,
    "glucose": solvers.Glucose4,
    "maple": solvers.MapleChrono,
    "minisat": solvers.Minisat22,
}
_ROWS_AT_ONCE = 1 << 15


class Sat:
    """An incremental solver over signed literals.

    CaDiCaL is the strongest on hard calls; the others cost less for each of many easy ones.
    Glucose looks at a budget only when it restarts, which it may put off for 70,000 conflicts, so
    it takes none.
    """

    def __init__(
        self, backend: Backend = "cadical", variables: int = 0, *, with_proof: bool = False
    ) -> None:
        self._solver = _BACKENDS[backend](with_proof=with_proof)
        self._keeps_budgets = backend != "glucose"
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
        return bool(solve(self._solver, assumptions))

    def solve_within(self, conflicts: int, assumptions: Sequence[int] = ()) -> bool | None:
        """Like `solve`, but give None after about this many conflicts."""
        assert self._keeps_budgets
        return solve(self._solver, assumptions, max(1, conflicts))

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

    def propagations(self) -> int:
        return int(self._solver.accum_stats()["propagations"])


class EscalatingSat(Sat):
    """Begins as Glucose, and becomes CaDiCaL for good once a call takes many conflicts.

    Until then it keeps the clauses that it is given, so they must not be changed.
    """

    def __init__(self, conflicts: int = 5000) -> None:
        super().__init__("glucose")
        self._keeps_budgets = True  # Roughly is enough.
        self._conflicts = conflicts
        self._clauses: list[Sequence[int]] | None = []
        self._loaded = 0
        self.add = self._clauses.append

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        answer = self._quick_answer(assumptions)
        return super().solve(assumptions) if answer is None else answer

    def solve_within(self, conflicts: int, assumptions: Sequence[int] = ()) -> bool | None:
        answer = self._quick_answer(assumptions)
        return super().solve_within(conflicts, assumptions) if answer is None else answer

    def _quick_answer(self, assumptions: Sequence[int]) -> bool | None:
        if self._clauses is None:
            return None
        self._load(self._clauses[self._loaded :])
        self._loaded = len(self._clauses)
        answer = super().solve_within(self._conflicts, assumptions)
        if answer is None:
            self._solver = _BACKENDS["cadical"]()
            self._load(self._clauses)
            self._clauses, self.add = None, self._solver.add_clause
        return answer

    def _load(self, clauses: list[Sequence[int]]) -> None:
        for clause in clauses:
            self._solver.add_clause(clause)
