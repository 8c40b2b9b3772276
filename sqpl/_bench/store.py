"""The results folder: benchmark.json says how the runs were made, results.csv lists them.

Every later release must open what this one writes. Readers ignore keys and columns that they do
not know; any other change needs a new FORMAT, and a reader for the old one.

Format 2 is format 1 in which a run may be listed several times. Only folders with repeats have it,
so that in the others a line that was copied by mistake is refused.
"""

import csv
import io
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

from sqpl import InputError
from sqpl._bench.records import SOLVED, STATUSES, Conditions, Entrant, Publication, Results, Run
from sqpl._bench.text import from_cell, to_cell
from sqpl._formats.target import append_after, locked_folder, write_whole

FORMAT = 2
MANIFEST, TABLE, PUBLISHED = "benchmark.json", "results.csv", "published.json"
_COLUMNS = [column.name for column in fields(Run)]
_NUMBERS: dict[str, Callable[[str], float | None]] = {
    "wall_seconds": lambda cell: _amount(cell),
    "cpu_seconds": lambda cell: _amount(cell),
    "peak_mb": lambda cell: _amount(cell),
    "exit_code": lambda cell: int(cell) if cell else None,
    "check_seconds": lambda cell: _amount(cell) if cell else None,
    "certificate_bytes": lambda cell: int(cell) if cell else None,
}


class ResultsFolder:
    """An open results folder. Nothing is written before `save`."""

    def __init__(self, folder: Path, wishes: Mapping[str, Any]) -> None:
        """`wishes` are the conditions that the user gave. The others are the folder's."""
        self.folder = folder
        self._columns = _COLUMNS
        self._whole = 0  # The length of the table without a last line that a crash cut short.
        self._lacks_line_end = False
        self.results = Results(Conditions(**wishes))
        if (folder / MANIFEST).exists():
            stored, has_repeats = _read_manifest(folder / MANIFEST)
            self._read_table(stored, has_repeats)
            # Until a run is stored, only the expected verdicts bind a later command.
            self.results = (
                stored if stored.runs else replace(self.results, expected=stored.expected)
            )
        elif (folder / TABLE).exists():
            raise InputError(f"holds {TABLE} without {MANIFEST}; choose another --out", str(folder))
        if (folder / PUBLISHED).exists():
            self.results.published = _read_published(folder / PUBLISHED)
        for name, wish in wishes.items():
            if wish != (old := getattr(self.results.conditions, name)):
                flag = f"--{name.replace('_', '-')}"
                how = f"without {flag}" if old is False else f"with {flag} {old:g}"
                is_shorter = name == "time_limit" and wish < old
                raise self.clash(how, f", or report with --cutoff {wish:g}" if is_shorter else "")

    def clash(self, how: str, hint: str = "") -> InputError:
        return InputError(f"its runs were made {how}; choose another --out{hint}", str(self.folder))

    def enter(self, name: str, entrant: Entrant) -> None:
        old = self.results.solvers.get(name)
        if old and any(run.solver == name for run in self.results.runs):
            if old.command != entrant.command:
                raise self.clash(f"with {name} as {old.command}")
            if old.version != entrant.version:
                raise self.clash(f"with {name} at version {old.version!r}, not {entrant.version!r}")
        self.results.solvers[name] = entrant

    def save(self) -> None:
        results = self.results
        pairs = {(run.instance, run.solver) for run in results.runs}
        has_repeats = results.repeat > 1 or len(pairs) < len(results.runs)
        manifest = {
            **({"format": 2, "repeat": results.repeat} if has_repeats else {"format": 1}),
            **asdict(results.conditions),
            "solvers": {name: asdict(entrant) for name, entrant in results.solvers.items()},
            "expected": results.expected,
        }
        _write_json(self.folder / MANIFEST, manifest)
        if results.published:
            published = {name: asdict(each) for name, each in results.published.items()}
            _write_json(self.folder / PUBLISHED, {"solvers": published})

    def add(self, run: Run) -> None:
        values = (getattr(run, column) if column in _COLUMNS else "" for column in self._columns)
        start = b"\n" * self._lacks_line_end if self._whole else _line(self._columns)
        self._whole = append_after(self.folder / TABLE, self._whole, start + csv_line(values))
        self._lacks_line_end = False
        self.results.runs.append(run)

    def _read_table(self, results: Results, has_repeats: bool) -> None:
        path = self.folder / TABLE
        lines = path.read_bytes().splitlines(keepends=True) if path.exists() else []
        if lines and not lines[-1].endswith((b"\n", b"\r")):
            # An editor may drop the last line end. A crash leaves less than a whole row.
            self._lacks_line_end = len(lines) > 1 and _width(lines[-1]) >= _width(lines[0])
            if not self._lacks_line_end:
                lines.pop()
        self._whole = sum(map(len, lines))
        rows = csv.reader(line.decode("utf-8-sig") for line in lines)
        seen = set()
        try:
            self._columns = next(rows, _COLUMNS)
            for row in filter(None, rows):
                run = _run_of(self._columns, row)
                if run.solver not in results.solvers:
                    raise ValueError(f"{MANIFEST} has no solver {run.solver!r}")
                if (run.instance, run.solver) in seen and not has_repeats:
                    raise ValueError("this run is listed twice")
                seen.add((run.instance, run.solver))
                results.runs.append(run)
        except UnicodeDecodeError:
            raise InputError("is not UTF-8; save it so", str(path), rows.line_num + 1) from None
        except (ValueError, csv.Error) as error:
            raise InputError(f"is damaged: {error}", str(path), rows.line_num) from None


@contextmanager
def open_store(folder: Path, wishes: Mapping[str, Any]) -> Iterator[ResultsFolder]:
    with locked_folder(folder, "another benchmark is writing here"):
        yield ResultsFolder(folder, wishes)


def _width(line: bytes) -> int:
    """Return the number of cells, or 0 if the line ends within quotes."""
    try:
        return len(next(csv.reader([line.decode("utf-8-sig", "replace")], strict=True)))
    except csv.Error:
        return 0


def _read_manifest(path: Path) -> tuple[Results, bool]:
    """Also say whether the table may list a run more than once."""
    try:
        found = json.loads(path.read_bytes())
        if found["format"] <= FORMAT:
            limits = ("time_limit", "memory_limit", "check_time_limit")
            results = Results(
                Conditions(
                    certify=bool(found["certify"]), **{k: _amount(found[k]) for k in limits}
                ),
                {
                    name: Entrant(list(map(str, solver["command"])), str(solver["version"]))
                    for name, solver in found["solvers"].items()
                },
                dict(found["expected"]),
                repeat=max(1, int(_amount(found.get("repeat", 1)))),
            )
            return results, found["format"] >= 2
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise InputError(f"is damaged: {error!r}", str(path)) from None
    raise InputError(f"has format {found['format']}, which needs a later sqpl", str(path))


def _read_published(path: Path) -> dict[str, Publication]:
    try:
        solvers = json.loads(path.read_bytes())["solvers"]
        return {name: _publication_of(found) for name, found in solvers.items()}
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise InputError(f"is damaged: {error!r}", str(path)) from None


def _publication_of(found: dict[str, Any]) -> Publication:
    runs = {file: (outcome, _amount(time)) for file, (outcome, time) in found["runs"].items()}
    for outcome, _ in runs.values():
        if outcome not in (*STATUSES, SOLVED):
            raise ValueError(f"unknown outcome {outcome!r}")
    limit = found["time_limit"]
    return Publication(str(found["source"]), None if limit is None else _amount(limit), runs)


def _write_json(path: Path, content: object) -> None:
    write_whole(path, [json.dumps(content, indent=1).encode(), b"\n"])


def _run_of(columns: list[str], row: list[str]) -> Run:
    if len(row) != len(columns):
        raise ValueError(f"{len(row)} cells, not {len(columns)}")
    cells = dict(zip(columns, row, strict=True))
    if missing := [column for column in _COLUMNS if column not in cells]:
        raise ValueError(f"no column {missing[0]}")
    if cells["verdict"] not in STATUSES:
        raise ValueError(f"unknown verdict {cells['verdict']!r}")
    values: dict[str, Any] = {key: _NUMBERS.get(key, from_cell)(cells[key]) for key in _COLUMNS}
    return Run(**values)


def _amount(cell: str | float) -> float:
    if not 0 <= float(cell) < math.inf:
        raise ValueError(f"{cell} is out of range")
    return float(cell)


def csv_line(values: Iterable[object]) -> bytes:
    return _line(to_cell(value) if isinstance(value, str) else value for value in values)


def _line(cells: Iterable[object]) -> bytes:
    # All text is quoted, for spreadsheets that also split at semicolons.
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC).writerow(cells)
    return text.getvalue().encode()
