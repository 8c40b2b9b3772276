"""The results folder: benchmark.json says how the runs were made, results.csv lists them.

Every later release must open what this one writes. Readers ignore keys and columns that they do
not know; any other change needs a new FORMAT, and a reader for the old one.
"""

import csv
import io
import json
import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from sqpl import InputError
from sqpl._bench.records import STATUSES, Conditions, Entrant, Results, Run
from sqpl._bench.text import from_cell, to_cell
from sqpl._formats.target import locked_folder, write_whole

FORMAT = 1
MANIFEST, TABLE = "benchmark.json", "results.csv"
_COLUMNS = [column.name for column in fields(Run)]
_NUMBERS: dict[str, Callable[[str], float | None]] = {
    "wall_seconds": lambda cell: _amount(cell),
    "cpu_seconds": lambda cell: _amount(cell),
    "peak_mb": lambda cell: _amount(cell),
    "exit_code": lambda cell: int(cell) if cell else None,
    "check_seconds": lambda cell: _amount(cell) if cell else None,
    "certificate_bytes": lambda cell: int(cell) if cell else None,
}


class Store:
    """An open results folder. Nothing is written before `save`."""

    def __init__(self, folder: Path, wishes: Mapping[str, Any]) -> None:
        """`wishes` are the conditions that the user gave. The others are the folder's."""
        self.folder = folder
        self._columns = _COLUMNS
        self._whole = 0  # The length of the table without a last line that a crash cut short.
        self.results = Results(Conditions(**wishes))
        if (folder / MANIFEST).exists():
            stored = _read_manifest(folder / MANIFEST)
            self._read_table(stored)
            if stored.runs:
                self.results = stored
        elif (folder / TABLE).exists():
            raise InputError(f"holds {TABLE} without {MANIFEST}; choose another --out", str(folder))
        for name, wish in wishes.items():
            if wish != (old := getattr(self.results.conditions, name)):
                flag = f"--{name.replace('_', '-')}"
                raise self.clash(f"without {flag}" if old is False else f"with {flag} {old:g}")

    def clash(self, how: str) -> InputError:
        return InputError(f"its runs were made {how}; choose another --out", str(self.folder))

    def enter(self, name: str, entrant: Entrant) -> None:
        old = self.results.solvers.get(name)
        if old and any(run.solver == name for run in self.results.runs):
            if old.command != entrant.command:
                raise self.clash(f"with {name} as {old.command}")
            if old.version != entrant.version:
                raise self.clash(f"with {name} at version {old.version!r}, not {entrant.version!r}")
        self.results.solvers[name] = entrant

    def save(self) -> None:
        manifest = {
            "format": FORMAT,
            **asdict(self.results.conditions),
            "solvers": {name: asdict(entrant) for name, entrant in self.results.solvers.items()},
            "expected": self.results.expected,
        }
        write_whole(self.folder / MANIFEST, [json.dumps(manifest, indent=1).encode(), b"\n"])

    def add(self, run: Run) -> None:
        values = (getattr(run, column) if column in _COLUMNS else "" for column in self._columns)
        line = _line(to_cell(value) if isinstance(value, str) else value for value in values)
        with open(self.folder / TABLE, "ab") as table:
            table.truncate(self._whole)
            self._whole += table.write(line if self._whole else _line(self._columns) + line)
            table.flush()
            os.fsync(table.fileno())
        self.results.runs.append(run)

    def _read_table(self, results: Results) -> None:
        path = self.folder / TABLE
        content = path.read_bytes() if path.exists() else b""
        self._whole = content.rfind(b"\n") + 1
        rows = csv.reader(content[: self._whole].decode("utf-8-sig", "replace").splitlines())
        seen = set()
        try:
            self._columns = next(rows, _COLUMNS)
            for row in filter(None, rows):
                run = _run_of(self._columns, row)
                if run.solver not in results.solvers:
                    raise ValueError(f"{MANIFEST} has no solver {run.solver!r}")
                if (run.instance, run.solver) in seen:
                    raise ValueError("this run is listed twice")
                seen.add((run.instance, run.solver))
                results.runs.append(run)
        except (ValueError, csv.Error) as error:
            raise InputError(f"is damaged: {error}", str(path), rows.line_num) from None


@contextmanager
def open_store(folder: Path, wishes: Mapping[str, Any]) -> Iterator[Store]:
    with locked_folder(folder, "another benchmark is writing here"):
        yield Store(folder, wishes)


def _read_manifest(path: Path) -> Results:
    try:
        found = json.loads(path.read_bytes())
        if found["format"] <= FORMAT:
            limits = ("time_limit", "memory_limit", "check_time_limit")
            return Results(
                Conditions(
                    certify=bool(found["certify"]), **{k: _amount(found[k]) for k in limits}
                ),
                {
                    name: Entrant(list(map(str, solver["command"])), str(solver["version"]))
                    for name, solver in found["solvers"].items()
                },
                dict(found["expected"]),
            )
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise InputError(f"is damaged: {error!r}", str(path)) from None
    raise InputError(f"has format {found['format']}, which needs a later sqpl", str(path))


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


def _line(cells: Iterable[object]) -> bytes:
    # All text is quoted, for spreadsheets that also split at semicolons.
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC).writerow(cells)
    return text.getvalue().encode()
