"""Tell from a table's header which columns hold the file names and the verdicts."""

import re
from typing import NamedTuple

# Right after the names, one of these words alone wins over any later heading but `_KNOWN`.
PLAIN_HEADINGS = ("expected", "result", "verdict", "value", "status", "answer")
# Beside one of these, a result or a status is only what some solver answered.
_KNOWN = ("expected", "truth")
# Where several columns fit, the earlier word wins.
_VERDICT_WORDS = (*_KNOWN, *PLAIN_HEADINGS[1:], "outcome")
_NAME_WORDS = ("file", "filename", "path", "instance", "formula", "name", "benchmark", "problem")
_QUALIFIERS = ("known", "truth", "ground", "input")
# Under "Expected time", 10 is no verdict.
_MEASURES = {"time", "runtime", "second", "sec", "size", "memory", "count", "variable", "clause"}
_MOST_WORDS = 4  # A longer cell is a title or a note.
_WORD = re.compile("[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_FORMULA = re.compile(r"\w\.(d?q?dimacs|cnf|d?qcir|qpro|q?a[ai]g|qaiger|gz|bz2|xz|lzma)\b", re.I)


class Columns(NamedTuple):
    """`rival` is a column whose heading fits the verdicts as well as that of `verdict`."""

    name: int
    verdict: int
    rival: int | None = None


class _Match(NamedTuple):
    """The least is the best."""

    rank: int
    has_other_words: bool
    column: int


def columns_named_by(cells: list[str], holds_verdict: bool) -> Columns | None:
    """Return None for a row that is no header. `holds_verdict` says that a cell reads as one."""
    is_split_wrongly = len(cells) == 2 and any(mark in "".join(cells) for mark in "\t,;")
    if is_split_wrongly or any(map(_FORMULA.search, cells)):
        return None
    is_comment = cells[0].startswith("#")
    # Prose falls into cells at its commas or its last space, so there a heading must be exact.
    exact_only = is_comment or len(cells) <= 2
    verdicts = _matches(cells, _VERDICT_WORDS, exact_only)
    if not verdicts:
        return None
    best, *others = verdicts
    named = sorted(_matches(cells, _NAME_WORDS, exact_only), key=lambda m: m.has_other_words)
    names = [m.column for m in named if m.column != best.column]
    # "problem 7" is a name, not a heading.
    names = [at for at in names if not any(map(str.isdecimal, cells[at]))]
    if is_comment and not (names and len(cells) > 2):
        return None
    is_plain = len(cells) > 1 and cells[1].lower() in PLAIN_HEADINGS
    if not names:
        if not is_plain and (holds_verdict or best.has_other_words):
            return None
        taken = {best.column, *(match.column for match in others if match.column)}
        names = [at for at, cell in enumerate(cells) if cell and at not in taken]
    is_beaten = best.rank < len(_KNOWN) and best.column > 1
    if is_plain and not is_beaten and names[:1] in ([], [0]):
        return Columns(0, 1)
    name = names[0] if names else 0
    rivals = (
        match.column
        for match in others
        if match.column != name
        and (match[:2] == best[:2] or best.has_other_words > match.has_other_words)
    )
    return Columns(name, best.column, next(rivals, None)) if name != best.column else None


def _matches(cells: list[str], wanted: tuple[str, ...], exact_only: bool) -> list[_Match]:
    matches = []
    for column, cell in enumerate(cells):
        words = {_singular(word.lower()) for word in _WORD.findall(cell)}
        ranks = [rank for rank, word in enumerate(wanted) if word in words]
        if not ranks or words & _MEASURES or len(words) > _MOST_WORDS or "\t" in cell:
            continue
        has_other_words = not words <= {*wanted, *_QUALIFIERS}
        if not (has_other_words and exact_only):
            matches.append(_Match(ranks[0], has_other_words, column))
    return sorted(matches)


def _singular(word: str) -> str:
    return word if word.endswith("us") else word.removesuffix("s")
