"""The story of one formula, step by step: as text, as a page, and its ground formula as DIMACS."""

from collections.abc import Iterator
from html import escape

import numpy as np

from sqpl._api.formula import Formula
from sqpl._api.symbolic.clause import SymbolicClause
from sqpl._api.symbolic.formula import Step, amount, skolemize
from sqpl._api.symbolic.pictures import sizes_svg
from sqpl._errors import InputError
from sqpl._formats.qdimacs import clause_lines
from sqpl._sat.solver import Sat

_MOST_NAMES = 6
_LARGEST_SOLVED = 1_000_000
_CONFLICTS = 20_000
_STYLE = (
    ":root{color-scheme:light dark}body{font:16px/1.5 sans-serif;max-width:64em;margin:2em auto;"
    "padding:0 1em}h1{overflow-wrap:anywhere}pre{overflow:auto}summary{cursor:pointer}"
    "body>svg{max-width:100%;height:auto}"
)


class Explanation:
    """Lists at most `shown` removed and `shown` added clauses for each step."""

    def __init__(self, formula: Formula, shown: int) -> None:
        self._symbolic = skolemize(formula)
        self._shown = shown
        self._first_html = self._symbolic._repr_html_()
        self._sizes: list[int] = []
        self._sections: list[list[str]] = []
        self._ending = ""

    def told(self, most_steps: int | None) -> Iterator[str]:
        """Take the steps, and yield a paragraph for each."""
        symbolic, notation = self._symbolic, self._symbolic._notation
        if notation.universals:
            yield f"Universals: {notation.listing(notation.universals)}"
        yield self._record(
            "Skolemization", [symbolic._prefix(), *self._listed("+", symbolic.clauses)]
        )
        taken = 0
        while taken != most_steps and (step := symbolic.step()):
            taken += 1
            prefix = symbolic._prefix() if step.rule == "dependencies" else ""
            removed, added = _besides(step.removed, step.added), _besides(step.added, step.removed)
            lines = [prefix, *self._listed("-", removed), *self._listed("+", added)]
            yield self._record(f"Step {taken}: {_title(step)}", lines)
        self._ending = self._outcome(is_cut_short=taken == most_steps)
        yield self._ending

    def dimacs(self) -> list[bytes]:
        """Raises `InputError` if the ground formula is too large."""
        if self._symbolic.value is False:
            return [b"p cnf 1 2\n1 0\n-1 0\n"]
        ground = self._symbolic._ground()
        numbers, starts = np.arange(len(ground.ground_keys())), ground.starts.vector()
        header = f"p cnf {len(numbers) - 1} {len(starts) - 1}\n".encode()
        return [header, *clause_lines(ground.literals.vector(), starts, numbers)]

    def page(self, title: str) -> bytes:
        steps = "".join(
            f"<details{' open' * (len(self._sections) <= 12)}><summary>{escape(heading)}</summary>"
            f"<pre>{escape(chr(10).join(lines))}</pre></details>"
            for heading, *lines in self._sections[1:]
        )
        last = f"<h2>After the last step</h2>{self._symbolic._repr_html_()}"
        return (
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
            '<meta name="viewport" content="width=device-width,initial-scale=1">'
            f"<title>{escape(title)}</title><style>{_STYLE}</style></head><body>"
            f"<h1>{escape(title)}</h1><p>{escape(self._ending)}</p><h2>Ground size</h2>"
            f"{sizes_svg(self._sizes, [section[0] for section in self._sections])}"
            "<h2>The skolemized formula</h2><p>One literal of each clause must be true in all of "
            "its scenario. The scenarios share the nodes of one forest, where a dashed edge means "
            f"false, and a missing edge leaves the scenario.</p>{self._first_html}"
            + f"<h2>Steps</h2>{steps}{last}" * bool(steps)
            + "</body></html>\n"
        ).encode(errors="replace")

    def _record(self, title: str, lines: list[str]) -> str:
        self._sizes.append(self._symbolic.ground_size)
        clauses = len(self._symbolic._rows)
        heading = f"{title} (clauses {clauses:,}, ground size {amount(self._sizes[-1])})"
        self._sections.append([heading, *filter(None, lines)])
        return "\n  ".join(self._sections[-1])

    def _listed(self, sign: str, clauses: list[SymbolicClause]) -> list[str]:
        lines = [f"{sign} {clause}" for clause in clauses[: self._shown]]
        more = len(clauses) - len(lines)
        return lines + [f"{sign} … {more:,} more"] * bool(more)

    def _outcome(self, is_cut_short: bool) -> str:
        value = self._symbolic.value
        if value is not None:
            cause = "No clause is left" if value else "The empty clause is derived"
            return f"{cause}: the formula is {str(value).lower()}."
        if is_cut_short:
            return "Stopped before a decision."
        value = self._solved() if self._sizes[-1] <= _LARGEST_SOLVED else None
        if value is None:
            return "The rules stop here, undecided. `sqpl solve` has more methods."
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


def _title(step: Step) -> str:
    if len(step.variables) > _MOST_NAMES:
        return f"{step.rule} at {len(step.variables):,} variables"
    return step.rule + f" at {', '.join(map(str, step.variables))}" * bool(step.variables)
