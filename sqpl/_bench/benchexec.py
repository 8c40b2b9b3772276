"""Read the CSV that BenchExec's table-generator writes.

Its header has a row `tool`, mostly a row `run set`, and a row of titles, which starts with the
folder that all tasks share. A task's name is followed by untitled columns for whatever else differs
between tasks, such as the property and the expected verdict. Then each run set has its columns.
"""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

from sqpl import InputError

_VERDICT = re.compile(r"(true|false)(\([^()]*\))?", re.IGNORECASE)
# A task's definition is named after its formula.
_DEFINITION = re.compile(r"\.ya?ml\Z")


@dataclass(frozen=True)
class RunSet:
    """One tool in one configuration. `titles` are those of its columns, from `start` on."""

    name: str
    start: int
    titles: list[str]


@dataclass(frozen=True)
class Task:
    line: int
    file: str
    cells: list[str]


@dataclass(frozen=True)
class Table:
    path: str
    run_sets: list[RunSet]
    tasks: list[Task]

    def expected(self) -> Iterator[tuple[Task, str]]:
        """Yield the tasks that have an expected verdict. A status is only a tool's answer."""
        for column in range(1, self.run_sets[0].start):
            stated = [task for task in self.tasks if task.cells[column]]
            verdicts = [_VERDICT.fullmatch(task.cells[column]) for task in stated]
            if stated and all(verdicts):
                yield from zip(stated, (v[1].lower() for v in verdicts if v), strict=True)
                return
        raise InputError(
            "has no column of expected verdicts, which BenchExec writes only if they differ "
            "between tasks; give the tools' answers with --published",
            self.path,
        )


def outcome_of(status: str) -> str:
    """Tools have many words of their own for a failure, so whatever is unknown is an error."""
    if verdict := _VERDICT.fullmatch(status):
        return verdict[1].lower()
    word = status.partition("(")[0].strip().lower()
    if word.startswith("timeout"):
        return "timeout"
    if word.startswith("out of") and word.endswith("memory"):
        return "memout"
    if word in ("unknown", "done"):
        return "unknown"
    return {"sat": "true", "unsat": "false"}.get(status.lower(), "error")


def table_in(lines: list[str], path: str) -> Table | None:
    """Return None for any other table. A spreadsheet may have changed the tabs."""
    candidates = (at for at, line in enumerate(lines) if "status" in line)
    for top, separator in product(candidates, "\t;,"):
        try:
            *earlier, titles = (
                _cells(line, separator) for line in lines[max(0, top - 2) : top + 1]
            )
        except csv.Error:
            continue
        above = [
            row for row in earlier if row[:1] in (["tool"], ["run set"]) and "status" not in row
        ]
        if "status" in titles[1:] and (above or _has_untitled_start(titles)):
            break
    else:
        return None
    run_sets, tasks = _run_sets(above, titles), []
    for number, line in enumerate(lines[top + 1 :], top + 2):
        try:
            cells = _cells(line, separator)
        except csv.Error as error:
            raise InputError(f"cannot be split into cells: {error}", path, number) from None
        if not any(cells):
            continue
        if cells[0] in ("tool", "run set"):
            raise InputError("a second table starts; give each a file of its own", path, number)
        if any(cells[len(titles) :]):
            raise InputError("has more cells than the header", path, number)
        file = titles[0] + cells[0] if titles[0].endswith("/") else cells[0]
        tasks.append(Task(number, _DEFINITION.sub("", file), cells + [""] * len(titles)))
    return Table(path, run_sets, tasks)


def _cells(line: str, separator: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]


def _has_untitled_start(titles: list[str]) -> bool:
    """Tell the row of titles even where the rows above it were deleted."""
    return titles[0].endswith("/") or not any(titles[:2])


def _run_sets(above: list[list[str]], titles: list[str]) -> list[RunSet]:
    def name_at(column: int) -> str:
        parts = (row[column] for row in above if column < len(row))
        return " ".join(dict.fromkeys(filter(None, parts)))

    starts: list[int] = []
    for column, title in enumerate(titles):
        if not (column and title):
            continue
        is_next = starts and name_at(column) not in ("", name_at(starts[-1]))
        # Two run sets may have one name, but then the first title comes again.
        if not starts or is_next or title == titles[starts[-1]]:
            starts.append(column)
    return [RunSet(name_at(at), at, titles[at:end]) for at, end in pairwise([*starts, len(titles)])]
