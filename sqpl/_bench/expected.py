"""Read a table of expected verdicts and match its names to the benchmark's."""

import csv
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import accumulate, takewhile
from math import inf
from sys import maxsize

from sqpl import InputError
from sqpl._bench.benchexec import table_in
from sqpl._bench.headings import PLAIN_HEADINGS, Columns, columns_named_by
from sqpl._bench.names import backwards, fit, spellings
from sqpl._bench.text import printable
from sqpl._formats.source import as_text, read_bytes

MEANINGS = {
    **dict.fromkeys(["true", "sat", "satisfiable", "10"], "true"),
    **dict.fromkeys(["false", "unsat", "unsatisfiable", "20"], "false"),
    **dict.fromkeys(["unknown", "-", ""], "unknown"),
    "error": "error",
}
_SEPARATOR = re.compile(r'"?sep=([^"])"?[\s,;]*', re.IGNORECASE)


def read_expected(path: str, instances: Iterable[str]) -> dict[str, str]:
    """Return "true", "false", "error" or "unknown" for each instance that the table names."""
    names = {instance: backwards(instance) for instance in instances}
    by_file = defaultdict(list)
    for parts, verdict in _verdicts(path, {own[0] for own in names.values()}).items():
        by_file[parts[0]].append((parts, verdict))
    expected = {}
    for instance, own in names.items():
        fits = defaultdict(set)
        for spelling in spellings(own):
            for parts, verdict in by_file[spelling[0]]:
                if shared := fit(spelling, parts):
                    fits[spelling == own, shared].add(verdict)
        if fits:
            expected[instance], *others = fits[max(fits)]
            if others:
                raise InputError(f"several lines with different verdicts fit {instance}", path)
    if not expected:
        raise InputError("names none of the formulas", path)
    return expected


def lines_of(path: str) -> list[str]:
    """Bytes that are not UTF-8 are kept, since they do no harm in a column that is not read."""
    return as_text(read_bytes(path), path).decode(errors="surrogateescape").split("\n")


def require_utf8(cell: str) -> str:
    if re.search("[\udc80-\udcff]", cell):
        raise ValueError("is not UTF-8; save the table as CSV UTF-8")
    return cell


def _verdicts(path: str, files: Collection[str]) -> dict[tuple[str, ...], str]:
    lines = lines_of(path)
    if table := table_in(lines, path):
        entries = [(task.line, task.file, verdict) for task, verdict in table.expected()]
    else:
        entries = _entries(lines, path, files)
    verdicts: dict[tuple[str, ...], str] = {}
    for number, name, verdict in entries:
        parts = backwards(printable(name))
        try:
            if parts[0] not in files:  # A file's own name need not be UTF-8.
                require_utf8(name)
        except ValueError as cause:
            raise InputError(str(cause), path, number) from None
        if verdicts.setdefault(parts, verdict) != verdict:
            raise InputError("contradicts an earlier line", path, number)
    return verdicts


def _entries(lines: list[str], path: str, files: Collection[str]) -> list[tuple[int, str, str]]:
    """Return the line, name and verdict of each row.

    `files` are the benchmark's file names, by which a faulty first row is told from a title.
    """
    entries: list[tuple[int, str, str]] = []
    header: Columns | None = None
    title: InputError | None = None
    rows = list(_rows(lines))
    is_plain = _is_plain([cells for _, cells in rows], files)
    for number, cells in rows:
        listed = any(_is_among(cell, files) for cell in cells)
        if is_plain:
            if cells[1:] and cells[1].lower() in PLAIN_HEADINGS:
                continue
        elif not listed and (columns := _header_in(cells)):
            if columns.rival is not None:
                one, other = (repr(cells[at]) for at in (columns.verdict, columns.rival))
                cause = f"both {one} and {other} may hold the verdicts; call just one 'expected'"
                raise InputError(cause, path, number)
            header = columns
            continue
        if not any(cells) or cells[0].startswith("#"):
            continue
        is_title = not (is_plain or entries or listed)
        try:
            name, verdict = _entry(cells, header, below_title=title is not None)
        except ValueError as cause:
            if not is_title:
                raise InputError(str(cause), path, number) from None
            title = title or InputError(str(cause), path, number)
            continue
        if is_title and sum(map(bool, cells)) == 1:  # Spreadsheets pad a title with empty cells.
            continue
        entries.append((number, name, verdict))
    if title and not entries:
        raise title
    return entries


def _is_plain(rows: list[list[str]], files: Collection[str]) -> bool:
    """Tell a table whose first two columns are names and verdicts, whatever the others hold."""
    body = [cells for cells in rows if any(cells) and not cells[0].startswith("#")]
    seconds = [cells[1].lower() if cells[1:] else None for cells in body]
    if not {*seconds} <= {*MEANINGS, *PLAIN_HEADINGS}:
        return False
    if not any(_is_among(cells[0], files) for cells in body):
        return False
    if seconds[0] in PLAIN_HEADINGS:
        header = _header_in(body[0])
        return not header or header.verdict == 1
    # The header `file,SAT,expected` looks like a row of such a table. `# file,time,expected` is a
    # header too, unless verdicts in words below it show it to be a mere comment.
    has_words = any(second and second.isalpha() for second in seconds)
    top = takewhile(lambda cells: not _is_among(cells[0], files), body if has_words else rows)
    headers = filter(None, (_header_in(cells) for cells in top if not re.search(r"\d", cells[0])))
    return not any(name == 0 and 1 < verdict < max(map(len, body)) for name, verdict, _ in headers)


def _is_among(cell: str, files: Collection[str]) -> bool:
    return backwards(printable(cell))[0] in files


def _header_in(cells: list[str]) -> Columns | None:
    return columns_named_by(cells, any(cell.lower() in MEANINGS for cell in cells if cell))


def _entry(cells: list[str], header: Columns | None, below_title: bool) -> tuple[str, str]:
    words = [cell.lower() for cell in cells]
    is_reversed = len(cells) > 1 and words[0] in MEANINGS and words[1] not in MEANINGS
    name, verdict, _ = header or (Columns(1, 0) if is_reversed and words[0] else Columns(0, 1))
    if len(cells) <= max(name, verdict) or not cells[name]:
        raise ValueError("needs a file name and a verdict")
    hint = "; name the columns in a header" if header is None and len(cells) > 2 else ""
    if words[verdict] not in MEANINGS:
        raise ValueError(f"{words[verdict]!r} is not true, false, unknown or error{hint}")
    meaning = MEANINGS[words[verdict]]
    # The title may be a header in words that we do not know, and 10 a time.
    if hint and below_title and any(words[2:]):
        rivals = {MEANINGS[word] for word in words[2:] if word in MEANINGS and word.isalpha()}
        if words[verdict].isdecimal() or rivals - {meaning}:
            raise ValueError(f"no heading says which column holds the verdicts{hint}")
    return cells[name], meaning


def _rows(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Yield the cells of each row, with the number of its first line."""
    stated: list[str] = []  # The separator of a line `sep=`, or else that of the header.
    at = 0
    while at < len(lines):
        line = lines[at]
        if declaration := _SEPARATOR.fullmatch(line):
            stated, at = [declaration[1]], at + 1
            continue
        marks = [mark for mark in stated if mark in line] or [m for m in "\t,;" if m in line]
        readings = [(*_split(lines, at, mark), mark) for mark in marks]
        readings.append(([word.strip().strip('"') for word in line.rsplit(maxsplit=1)], 1, " "))
        cells, length, mark = min(readings, key=lambda reading: _misfit(reading[0]))
        if cells:
            if mark != " " and _header_in(cells):
                stated = [mark]
            yield at + 1, cells
        at += length


def _split(lines: list[str], first: int, separator: str) -> tuple[list[str], int]:
    """Return the cells of a row and its number of lines, since quotes may hold line ends."""
    last = first + 1 if lines[first].startswith("#") else len(lines)
    rest = (f"{lines[at]}\n" for at in range(first, last))
    reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return [cell.strip() for cell in next(reader)], reader.line_num
    except csv.Error:  # A stray quote, as in a typed note, must not swallow the rows below.
        return [cell.strip().strip('"') for cell in lines[first].split(separator)], 1


def _misfit(cells: list[str]) -> float:
    """The separator is the one that sets off a verdict first, as notes may hold any other."""
    if len(cells) < 2:
        return inf
    if _header_in(cells):
        return -len(cells)
    before = accumulate(map(len, cells), initial=0)
    pairs = zip(before, cells, strict=False)
    return next((size for size, cell in pairs if cell and cell.lower() in MEANINGS), maxsize)
