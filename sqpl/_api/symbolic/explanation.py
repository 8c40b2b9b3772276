"""Take the steps for `sqpl explain`, tell each as text, and keep them for the page."""

from collections.abc import Iterator, Sequence

import numpy as np

from sqpl._api.formula import Formula
from sqpl._api.symbolic.clause import SymbolicClause
from sqpl._api.symbolic.formula import skolemize
from sqpl._api.symbolic.notation import amount
from sqpl._api.symbolic.page import History, title_of
from sqpl._errors import InputError
from sqpl._formats.qdimacs import clause_lines
from sqpl._sat.solver import Sat

_LARGEST_SOLVED = 1_000_000
_CONFLICTS = 20_000


class Explanation:
    """Lists at most `shown` findings, removed clauses and added clauses for each step."""

    def __init__(self, formula: Formula, shown: int) -> None:
        self._symbolic = skolemize(formula)
        self._shown = shown
        self._history = History(self._symbolic)
        self._ending = ""

    def told(self, most_steps: int | None) -> Iterator[str]:
        """Take the steps, and yield a paragraph for each."""
        symbolic, notation = self._symbolic, self._symbolic._notation
        if notation.universals:
            yield f"Universals: {notation.listing(notation.universals)}"
        lines = [symbolic._prefix(), *self._listed("+", symbolic.clauses)]
        yield self._paragraph("Skolemization", lines)
        taken = 0
        while taken != most_steps and (step := self._history.step()):
            taken += 1
            removed, added = _besides(step.removed, step.added), _besides(step.added, step.removed)
            lines = self._listed("*", step.findings)
            lines += self._listed("-", removed) + self._listed("+", added)
            yield self._paragraph(f"Step {taken}: {title_of(step)}", lines)
        self._ending = self._outcome(is_cut_short=taken == most_steps)
        yield self._ending

    def dimacs(self) -> list[bytes]:
        """Raises `InputError` if the ground formula is too large."""
        if self._symbolic.value is False:
            return [b"p cnf 1 2\n1 0\n-1 0\n"]
        ground = self._symbolic._ground().expansion
        numbers, starts = np.arange(len(ground.ground_keys())), ground.starts.vector()
        header = f"p cnf {len(numbers) - 1} {len(starts) - 1}\n".encode()
        return [header, *clause_lines(ground.literals.vector(), starts, numbers)]

    def page(self, title: str) -> bytes:
        return self._history.page(title, self._ending).encode(errors="replace")

    def _paragraph(self, title: str, lines: list[str]) -> str:
        clauses, _, ground = self._history.sizes[-1]
        heading = f"{title} (clauses {clauses:,}, ground size {amount(ground)})"
        return "\n  ".join([heading, *filter(None, lines)])

    def _listed(self, sign: str, items: Sequence[object]) -> list[str]:
        lines = [f"{sign} {item}" for item in items[: self._shown]]
        more = len(items) - len(lines)
        return lines + [f"{sign} … {more:,} more"] * bool(more)

    def _outcome(self, is_cut_short: bool) -> str:
        value = self._symbolic.value
        if value is not None:
            cause = "No clause is left" if value else "The empty clause is derived"
            return f"{cause}: the formula is {str(value).lower()}."
        if is_cut_short:
            return "Stopped before a decision."
        value = self._solved() if self._symbolic.ground_size <= _LARGEST_SOLVED else None
        if value is None:
            return "The rules stop here, undecided. The command sqpl solve has more methods."
        found = (
            "satisfiable: the formula is true" if value else "unsatisfiable: the formula is false"
        )
        return f"The rules stop here. The ground formula is {found}."

    def _solved(self) -> bool | None:
        sat = Sat()
        try:
            sat.add_all(self._symbolic.ground_cnf())
        except InputError:
            return None
        return sat.solve_within(_CONFLICTS)


def _besides(
    clauses: tuple[SymbolicClause, ...], others: tuple[SymbolicClause, ...]
) -> list[SymbolicClause]:
    """Leave out those that differ from one of the others only in what they see."""
    known = {(other._row.literals, other._row.scenario) for other in others}
    return [each for each in clauses if (each._row.literals, each._row.scenario) not in known]
