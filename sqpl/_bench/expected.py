"""Read a table of expected verdicts and match its names to the benchmark's."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import takewhile

from sqpl import InputError
from sqpl._bench.text import printable
from sqpl._formats.source import as_text, read_bytes

_MEANINGS = {
    **dict.fromkeys(["true", "sat", "10"], "true"),
    **dict.fromkeys(["false", "unsat", "20"], "false"),
    **dict.fromkeys(["unknown", "-", ""], "unknown"),
    "error": "error",
}
_HEADINGS = ("expected", "result", "verdict", "value", "status", "answer")


def read_expected(path: str, instances: Iterable[str]) -> dict[str, str]:
    """Return "true", "false", "error" or "unknown" for each instance that the table names."""
    by_file = defaultdict(list)
    for parts, verdict in _entries(path).items():
        by_file[parts[0]].append((parts, verdict))
    expected = {}
    for instance in instances:
        own = _backwards(instance)
        fits = defaultdict(set)
        for parts, verdict in by_file[own[0]]:
            shared = sum(takewhile(bool, map(str.__eq__, own, parts)))
            # The top folder may differ, so that a copy under another name still matches.
            if shared >= min(len(parts), len(own) - 1):
                fits[shared].add(verdict)
        if fits:
            expected[instance], *others = fits[max(fits)]
            if others:
                raise InputError(f"several lines with different verdicts fit {instance}", path)
    if not expected:
        raise InputError("names none of the formulas", path)
    return expected


def _entries(path: str) -> dict[tuple[str, ...], str]:
    lines = as_text(read_bytes(path), path).decode(errors="surrogateescape").split("\n")
    entries: dict[tuple[str, ...], str] = {}
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.startswith("#"):
            continue
        cells = _cells(line)
        if len(cells) < 2:
            raise InputError("needs a file name and a verdict", path, number)
        word = cells[1].strip().lower()
        if word in _HEADINGS and not entries:
            continue
        if word not in _MEANINGS:
            raise InputError(f"{word!r} is not true, false, unknown or error", path, number)
        if entries.setdefault(_backwards(printable(cells[0])), _MEANINGS[word]) != _MEANINGS[word]:
            raise InputError("contradicts an earlier line", path, number)
    return entries


def _cells(line: str) -> list[str]:
    if "\t" in line:
        return line.split("\t")
    if "," in line and len(line) < csv.field_size_limit():
        return next(csv.reader([line]))
    return line.rsplit(maxsplit=1)


def _backwards(name: str) -> tuple[str, ...]:
    """The parts of a name from the file upwards, whether the file is packed or not."""
    plain = re.sub(r"\.(gz|bz2|xz|lzma)$", "", name.removeprefix("./"), flags=re.IGNORECASE)
    return tuple(reversed(plain.split("/")))
