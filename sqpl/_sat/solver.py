"""One interface to the SAT solvers that sqpl uses."""

from collections.abc import Iterable, Sequence
from typing import Literal

from pysat import solvers

from sqpl._containers.arrays import Vector
from sqpl._pysat import solve

# What a caller needs of a solver. Only this table says which solver that is.
Role = Literal["hard", "easy", "bounded", "proof", "interpolation"]

_BACKENDS = {
    "hard": solvers.Cadical195,  # Few calls, which may take long.
    "easy": solvers.Glucose4,  # Many short calls.
    "bounded": solvers.Minisat22,  # Many short calls, with budgets that are kept exactly.
    "proof": solvers.Glucose4,  # Lemmas that follow by unit propagation.
    "interpolation": solvers.MapleChrono,  # The same, with budgets.
}
_ROWS_AT_ONCE = 1 << 15


class Sat:
    """An incremental solver over signed literals.

    Glucose looks at a budget only when it restarts, which it may put off for 70,000 conflicts, so
    its roles take none.
    """

    def __init__(self, role: Role = "hard", variables: int = 0) -> None:
        self._solver = _BACKENDS[role](with_proof=role in ("proof", "interpolation"))
        self._keeps_budgets = _BACKENDS[role] is not solvers.Glucose4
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
    """Begins in a role for short calls, and takes the hard one once a call takes many conflicts.

    Until then it keeps the clauses that it is given, so they must not be changed.
    """

    def __init__(self, conflicts: int = 5000, role: Role = "easy") -> None:
        super().__init__(role)
        self._keeps_budgets = True  # Roughly is enough.
        self._conflicts = self._left = conflicts
        self._clauses: list[Sequence[int]] | None = []
        self._loaded = 0
        self.add = self._clauses.append

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        answer = None if self._clauses is None else self.solve_within(self._left, assumptions)
        return super().solve(assumptions) if answer is None else answer

    def solve_within(self, conflicts: int, assumptions: Sequence[int] = ()) -> bool | None:
        """A call after one without an answer is taken to go on with it."""
        if self._clauses is None:
            return super().solve_within(conflicts, assumptions)
        self._load(self._clauses[self._loaded :])
        self._loaded = len(self._clauses)
        answer = super().solve_within(min(conflicts, self._left), assumptions)
        self._left = self._left - conflicts if answer is None else self._conflicts
        if self._left <= 0:
            self._solver = _BACKENDS["hard"]()
            self._load(self._clauses)
            self._clauses, self.add = None, self._solver.add_clause
        return answer

    def _load(self, clauses: list[Sequence[int]]) -> None:
        add = self._solver.add_clause
        for clause in clauses:
            add(clause)
