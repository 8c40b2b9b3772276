"""Read times as people write them: 1234.5, 1234,5, 1,234.5 or 1 234,5 s."""

import math
import re
from collections.abc import Iterable

_UNIT = re.compile(r"\s*(s|secs?|seconds?)$", re.IGNORECASE)
_SPACERS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_NUMBER_WITH = {
    point: re.compile(
        rf"\+?((\d+|[1-9]\d{{0,2}}([{group}]\d{{3}})+)([{point}]\d*)?|[{point}]\d+)([eE][+-]?\d+)?"
    )
    for point, group in (".,", ",.")
}


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell proves to be decimal. 1,234 proves nothing."""
    return {next(iter(found)) for found in map(_readings, cells) if len(found) == 1}


def seconds_in(cell: str, marks: set[str]) -> float:
    """Raise ValueError for what is no time, or could be two by the table's decimal `marks`."""
    readings = _readings(cell)
    if not readings:
        raise ValueError(f"{cell!r} is not a number of seconds")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if len(marks) == 1:
        return readings[next(iter(marks))]
    if not marks and "," not in cell:
        return readings["."]
    low, high = sorted(readings.values())
    raise ValueError(f"{cell!r} may be {low:g} or {high:g} seconds; write {low:.4f} or {high:g}")


def _readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that gives it one."""
    text = _SPACERS.sub("", _UNIT.sub("", cell))
    values = {
        point: float(re.sub(rf"(?![{point}])[.,]", "", text).replace(",", "."))
        for point, pattern in _NUMBER_WITH.items()
        if pattern.fullmatch(text)
    }
    return {point: value for point, value in values.items() if math.isfinite(value)}
