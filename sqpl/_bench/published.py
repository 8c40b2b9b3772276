"""Read a table of other people's results: a row for each solver and formula."""

import csv
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sqpl import InputError
from sqpl._bench.benchexec import Table, outcome_of, table_in
from sqpl._bench.expected import MEANINGS, lines_of, require_utf8
from sqpl._bench.records import ANSWERS, SOLVED, Publication
from sqpl._bench.seconds import decimal_marks, seconds_in
from sqpl._bench.text import from_cell, printable, to_cell

# Where several columns fit, the earlier heading wins.
_HEADINGS = {
    "solver": ("solver", "solvername", "tool"),
    "file": ("file", "filename", "path", "instance", "formula", "benchmark", "problem"),
    "outcome": ("outcome", "result", "verdict", "answer", "status"),
    "seconds": ("seconds", "wall", "walltime", "wallclocktime", "time", "runtime", "cputime"),
    "limit": ("limit", "timelimit"),
    "source": ("source",),
}
_NEEDED = ("solver", "file", "outcome", "seconds")
_OUTCOMES = {
    **MEANINGS,
    SOLVED: SOLVED,
    **dict.fromkeys(["timeout", "to", "timelimit"], "timeout"),
    **dict.fromkeys(["memout", "mo", "oom", "outofmemory"], "memout"),
    **dict.fromkeys(["unsolved", "na"], "unknown"),
    "crash": "error",
}
# Those that BenchExec itself gives, with their details. In another table, a typo is no failure.
_BENCHEXEC_STATUS = re.compile(
    r"(true|false)\([^()]*\)|(timeout|out of (java |native )?memory|error|unknown|done"
    r"|aborted|failed|segmentation fault|exception|assertion|killed( by signal \d+)?"
    r"|files-\w+ limit)\s*(\(.*\))?",
    re.IGNORECASE,
)
_MOST_SOURCES = 3
_LIMIT_TOLERANCE = 1.1  # A limit that is read off the timeouts differs a little between tables.


@dataclass(frozen=True)
class _Row:
    line: int
    solver: str
    file: str
    outcome: str
    seconds: float
    limit: float | None
    source: str


def read_published(path: str) -> dict[str, Publication]:
    lines = lines_of(path)
    wide = table_in(lines, path)
    table = list(_cells_by_run(wide) if wide else _cells_by_line(lines, path))
    if not table:
        raise InputError("has no rows below its header", path)
    marks = decimal_marks(cells.get(key, "") for _, cells in table for key in ("seconds", "limit"))
    by_solver = defaultdict(list)
    spellings: dict[str, str] = {}
    for line, cells in table:
        try:
            row = _row(line, cells, marks)
        except ValueError as cause:
            raise InputError(str(cause), path, line) from None
        # A slip of the hand must not split one solver's results in two.
        known = spellings.setdefault(row.solver.casefold().rstrip("."), row.solver)
        if known != row.solver:
            raise InputError(f"{row.solver} is spelled {known} above; use one name", path, line)
        by_solver[row.solver].append(row)
    return {solver: _publication(rows, path) for solver, rows in by_solver.items()}


def joined(solver: str, stored: Publication, new: Publication, path: str) -> Publication:
    """Add a table's results to those that a folder holds, of which none may get lost."""
    hint = "give the solver another name, or delete it from published.json"
    for file, run in new.runs.items():
        if stored.runs.get(file, run) != run:
            raise InputError(f"{solver} has another result on {file} in the folder; {hint}", path)
    if stored.runs.keys() <= new.runs.keys():
        return new
    limits = [each.time_limit for each in (stored, new) if each.time_limit]
    if limits and max(limits) > _LIMIT_TOLERANCE * min(limits):
        raise InputError(f"{solver} has the limit {limits[0]:g} s in the folder; {hint}", path)
    sources = dict.fromkeys(part for each in (stored, new) for part in each.source.split("; "))
    return Publication("; ".join(sources), min(limits, default=None), stored.runs | new.runs)


def _cells_by_run(table: Table) -> Iterator[tuple[int, dict[str, str]]]:
    for run_set in table.run_sets:
        columns = {key: run_set.start + at for key, at in _columns(run_set.titles).items()}
        if "status" not in run_set.titles or "seconds" not in columns:
            cause = f"{run_set.name} needs the columns status and walltime (s) or cputime (s)"
            raise InputError(cause, table.path)
        for task in table.tasks:
            # An empty status says that the task was not in this run set.
            if status := task.cells[run_set.start + run_set.titles.index("status")]:
                outcome, seconds = outcome_of(status), task.cells[columns["seconds"]]
                cells = {"file": task.file, "outcome": outcome, "seconds": seconds}
                yield task.line, {"solver": run_set.name, **cells}


def _cells_by_line(lines: list[str], path: str) -> Iterator[tuple[int, dict[str, str]]]:
    top, separator, header = _header(lines, path)
    columns = _columns(header)
    for key, column in columns.items():
        if [*map(_heading, header)].count(_heading(header[column])) > 1:
            raise InputError(
                f"two columns are headed {header[column]!r}; keep one {key}", path, top
            )
    body = ("\n" if re.match(r"#(\s|$)", line) else f"{line}\n" for line in lines[top:])
    reader = csv.reader(body, delimiter=separator, skipinitialspace=True, strict=True)
    line = top + 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells[len(header) :]):
                cause = f"has more cells than the header; quote those that hold {separator!r}"
                raise InputError(cause, path, line)
            if any(cells) and _columns(cells) != columns:  # Joined tables repeat their header.
                cells += [""] * len(header)
                yield line, {key: cells[column] for key, column in columns.items()}
            line = top + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"cannot be split into cells: {error}", path, line) from None


def _header(lines: list[str], path: str) -> tuple[int, str, list[str]]:
    """Return the header's line number, separator and cells. What stands above it is a title."""
    nearest: tuple[int | None, list[str]] = (None, list(_NEEDED))
    for number, line in enumerate(lines, 1):
        for separator in "\t;, ":
            head = line[: csv.field_size_limit()]
            cells = next(csv.reader([head], delimiter=separator, skipinitialspace=True))
            columns = _columns(cells)
            missing = [key for key in _NEEDED if key not in columns]
            # Split at its spaces, a title may well hold the four words.
            if not missing and (separator != " " or len(columns) == len(cells)):
                return number, separator, cells
            if 0 < len(missing) < len(nearest[1]):
                nearest = number, missing
    cause = f"no column is headed {' or '.join(map(repr, nearest[1]))}"
    raise InputError(f"{cause}; give a row for each solver and formula", path, nearest[0])


def _columns(cells: list[str]) -> dict[str, int]:
    headings = list(map(_heading, cells))
    return {
        key: headings.index(word)
        for key, words in _HEADINGS.items()
        for word in reversed(words)
        if word in headings
    }


def _heading(cell: str) -> str:
    """Drop the unit if it is seconds. "Time (ms)" stays a heading that we do not know."""
    return _letters(re.sub(r"(?<=\w)[\W_]+(in )?(s|secs?|seconds)\W*$", "", cell.lower()))


def _letters(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())


def _row(line: int, cells: dict[str, str], marks: set[str]) -> _Row:
    solver, file, source = (_text(cells.get(key, "")) for key in ("solver", "file", "source"))
    if not solver or not file:
        raise ValueError("needs a solver, a file, an outcome and seconds")
    word = cells["outcome"]
    outcome = _OUTCOMES.get(word if re.search(r"\d", word) else _letters(word))
    if outcome is None and _BENCHEXEC_STATUS.fullmatch(word):
        outcome = outcome_of(word)
    if outcome is None or not word:
        known = "true, false, solved, timeout, memout, unknown or error"
        raise ValueError(f"the outcome {word!r} is not {known}")
    if outcome in ANSWERS:
        seconds = seconds_in(cells["seconds"], marks)
    else:  # A failure's time is often left out, or given as "> 900".
        time = cells["seconds"].lstrip(">≥= ")
        seconds = seconds_in(time, marks) if re.search(r"\d", time) else 0.0
    limit = seconds_in(cells["limit"], marks) if cells.get("limit") else None
    if limit == 0:
        raise ValueError("the limit must be above 0")
    return _Row(line, solver, file, outcome, seconds, limit, source)


def _text(cell: str) -> str:
    bare = from_cell(require_utf8(cell))
    return printable(unicodedata.normalize("NFC", bare if to_cell(bare) == cell else cell))


def _publication(rows: list[_Row], path: str) -> Publication:
    stated = next((row.limit for row in rows if row.limit), None)
    runs: dict[str, tuple[str, float]] = {}
    for row in rows:
        is_late = stated is not None and row.seconds > stated
        run = ("timeout" if is_late else row.outcome, row.seconds)
        if row.limit not in (None, stated):
            cause = f"{row.solver} has another limit above; give each setting its own name"
            raise InputError(cause, path, row.line)
        if runs.setdefault(row.file, run) != run:
            raise InputError(f"{row.solver} has another result on {row.file} above", path, row.line)
    timeouts = (row.seconds for row in rows if row.outcome == "timeout" and row.seconds)
    sources = list(dict.fromkeys(row.source for row in rows if row.source))
    if len(sources) > _MOST_SOURCES:
        sources[_MOST_SOURCES:] = ["and others"]
    source = "; ".join(sources) or printable(Path(path).name)
    return Publication(source, stated or min(timeouts, default=None), runs)
