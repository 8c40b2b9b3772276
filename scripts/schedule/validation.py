"""Cross-validation: replay each family under a schedule that was fitted without it."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import geometric_mean
from typing import NamedTuple

from scripts.schedule.fit import fitted
from scripts.schedule.replay import fastest, formulas_of, replayed
from scripts.schedule.table import Part
from sqpl._portfolio import schedule

CHAINS = [row.chain for row in schedule.QBF]
_EASY, _LIMIT, _LONG_LIMIT = 2, 10, 60


class Times(NamedTuple):
    """The seconds of the best attempt alone, of the schedule, and of one that ignores features."""

    file: str
    best: float
    predicted: float
    fixed: float


def held_out(parts: list[Part]) -> Iterator[Times]:
    for family in sorted({part.family for part in parts}):
        others = [part for part in parts if part.family != family]
        models = fitted(others, CHAINS), fitted(others, CHAINS, penalty=1e9)
        for formula in formulas_of([part for part in parts if part.family == family]):
            seconds = [replayed(formula, partial(schedule.predicted, model=m)) for m in models]
            yield Times(formula[0].file, fastest(formula, CHAINS), *seconds)


def report(parts: list[Part]) -> str:
    rows = list(held_out(parts))
    easy = [row for row in rows if row.best <= _EASY]
    lines = [
        f"| Of {len(rows)} formulas | Best attempt alone | Schedule | Without prediction |",
        "|---|--:|--:|--:|",
    ]

    def add(label: str, figure: Callable[[int], object]) -> None:
        lines.append(f"| {label} | {' | '.join(str(figure(column)) for column in (1, 2, 3))} |")

    add("Solved in 10 s", lambda column: sum(row[column] < _LIMIT for row in rows))
    add("Solved in 60 s", lambda column: sum(row[column] < _LONG_LIMIT for row in rows))
    add(
        "Solved in 10 s, of those that the best attempt solves in 2 s",
        lambda column: sum(row[column] < _LIMIT for row in easy),
    )
    add(
        "Time on those against the best attempt, by geometric mean",
        lambda c: f"{geometric_mean(min(row[c], _LONG_LIMIT) / row.best for row in easy):.2f}",
    )
    return "\n".join(lines)
