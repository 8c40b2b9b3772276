"""QDIMACS and DQDIMACS, read as tools really write them. See docs/formats.md."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sqpl._containers.arrays import Vector, to_vector
from sqpl._errors import InputError
from sqpl._formats.scanner import Scanner
from sqpl._formula.declarations import declared, lines_of
from sqpl._formula.document import LARGEST_VARIABLE, Block, Document, Scope

_TOKEN = re.compile(rb"[^ \t\n\v\f]{1,40}")
_HEADER = re.compile(rb"p[ \t]+cnf[ \t]+(\d{1,18})[ \t]+(\d{1,18})(?=\s|$)", re.IGNORECASE)
_NO_MORE_CLAUSES = re.compile(rb"[%\x1a](?:[\s\x1a]|0(?!\S)|[cC][^\n]*)*+")
_COUNTING_LINE = re.compile(
    rb"^[ \t]*c[ \t]+(p[ \t]+show|p[ \t]+weight|ind(?=[-\d \t]+$))(?!\S)(.*)", re.I | re.M
)
_COUNTING_WORDS = b"show", b"weight", b"ind"
_QUANTIFIERS = (b"a", b"e", b"d")
_SLICE = 1 << 22  # Signals are handled between slices.
_CLAUSES_AT_ONCE = 1 << 16


def parse(text: bytes, source: str) -> Document:
    return _Parser(text, source).document()


class _Parser:
    def __init__(self, text: bytes, source: str) -> None:
        self._text = text
        self._source = source
        self._scanner = Scanner(text)
        self._header_line = 1

    def document(self) -> Document:
        variables, clauses = self._header()
        blocks = self._prefix()
        self._matrix(clauses)
        scanner = self._scanner
        literals = to_vector(scanner.numbers)[: scanner.count]
        starts = to_vector(scanner.ends)[: scanner.groups]
        warnings = []
        document = declared(blocks, literals, starts, self._source)
        largest, found = document.declared_variables, len(starts) - 1
        if largest > variables:
            warnings.append(f"the header gives {variables} variables, but {largest} occurs")
        if found > clauses:
            warnings.append(f"the header gives {clauses} clauses, but the file has {found}")
        return replace(
            document,
            declared_variables=max(variables, largest),
            warnings=tuple(f"{self._source}: {warning}" for warning in warnings),
            scope=self._scope(variables, max(variables, largest)),
        )

    def _scope(self, variables: int, largest: int) -> Scope:
        text = self._text
        # Looking for a word is far quicker than matching each line of a large file.
        if not any(word in text or word.upper() in text for word in _COUNTING_WORDS):
            return Scope(variables)
        rows, is_weighted = [], False
        for line in _COUNTING_LINE.finditer(text):
            if line[1].lower().endswith(b"weight"):
                is_weighted = True
                continue
            row = [
                int(word) if word.isdigit() and len(word) <= 10 else -1 for word in line[2].split()
            ]
            if row[-1:] != [0] or not all(
                0 < n <= min(largest, LARGEST_VARIABLE) for n in row[:-1]
            ):
                cause = f"`c {line[1].decode()}` takes variables from 1 to {largest}, and then a 0"
                number = text.count(b"\n", 0, line.start()) + 1
                return Scope(variables, objection=InputError(cause, self._source, number))
            rows.append(np.array(row[:-1], dtype=np.int32))
        return Scope(
            variables, np.unique(np.concatenate(rows)) if rows else None, None, is_weighted
        )

    def _header(self) -> tuple[int, int]:
        scanner = self._scanner
        scanner.scan(len(self._text), True)
        if self._has_numbers():
            scanner.line = scanner.last_number_line
            raise self._error("expected the header 'p cnf VARIABLES CLAUSES' before any clause")
        if scanner.position == len(self._text):
            cause = "holds only comments" if self._text.strip() else "is empty"
            raise InputError(f"the file {cause}", self._source)
        header = _HEADER.match(self._text, scanner.position)
        if not header:
            found = self._text[scanner.position : scanner.position + 40].partition(b"\n")[0]
            cause = f"expected the header 'p cnf VARIABLES CLAUSES', not {_shown(found)}"
            raise self._error(f"{cause}; nor is this QCIR, QAIGER or qpro")
        scanner.position, self._header_line = header.end(), scanner.line
        line_end = self._text.find(b"\n", header.end())
        scanner.scan(len(self._text) if line_end < 0 else line_end, True)
        if self._has_numbers():
            raise self._error("the header has more than two numbers")
        return int(header[1]), int(header[2])

    def _prefix(self) -> list[Block]:
        scanner = self._scanner
        blocks = []
        while not scanner.scan(len(self._text), True) and not self._has_numbers():
            quantifier = self._token().lower()
            if quantifier not in _QUANTIFIERS:
                break
            line = scanner.line
            scanner.position += 1
            readable = scanner.scan(len(self._text), True)
            if not readable and self._token().lower() not in _QUANTIFIERS:
                raise self._bad_token()
            variables = to_vector(scanner.numbers)[: scanner.count].copy()
            if scanner.groups == 1:
                raise InputError("the quantifier line has no closing 0", self._source, line)
            if (variables < 0).any():
                cause = f"the quantifier line holds {variables[variables < 0][0]}, not a variable"
                raise InputError(f"{cause}; is its closing 0 missing?", self._source, line)
            if quantifier != b"d":
                blocks.append(Block(quantifier == b"a", variables, line))
            elif len(variables):
                blocks.append(Block(False, variables[:1], line, variables[1:]))
            scanner.count, scanner.groups = 0, 1
        return blocks

    def _matrix(self, promised: int) -> None:
        scanner = self._scanner
        while scanner.position < len(self._text):
            if not scanner.scan(min(scanner.position + _SLICE, len(self._text)), False):
                if not _NO_MORE_CLAUSES.fullmatch(self._text, scanner.position):
                    raise self._bad_token()
                break
        if scanner.count > scanner.ends[scanner.groups - 1]:
            raise InputError(
                f"the file ends inside a clause (no closing 0), in clause {scanner.groups} "
                f"of the {promised} that the header gives; is it cut short? If the clause is "
                "whole, add its 0",
                self._source,
                scanner.last_number_line,
            )
        if (found := scanner.groups - 1) < promised:
            raise InputError(
                f"the header gives {promised} clauses, but the file has {found}; is it cut short? "
                f"If it is whole, change the header's second number to {found}",
                self._source,
                self._header_line,
            )

    def _has_numbers(self) -> bool:
        return self._scanner.count > 0 or self._scanner.groups > 1

    def _token(self) -> bytes:
        token = _TOKEN.match(self._text, self._scanner.position)
        return token[0] if token else b""

    def _bad_token(self) -> InputError:
        token = self._token()
        if re.fullmatch(rb"[-+]?\d+", token) and int(token):
            return self._error(
                f"{token.decode()} is beyond the largest variable, {LARGEST_VARIABLE}"
            )
        causes = {
            **dict.fromkeys(_QUANTIFIERS, "a quantifier line comes after the first clause"),
            b"p": "a second header; a file holds one formula",
            b"%": "'%' ends the formula, but more follows it",
        }
        return self._error(causes.get(token.lower(), f"expected an integer, not {_shown(token)}"))

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self._source, self._scanner.line)


def _shown(token: bytes) -> str:
    return repr(token.decode(errors="replace"))


def render(document: Document) -> Iterator[bytes]:
    """Yield the formula as QDIMACS, or as DQDIMACS if it must be, in the user's numbers."""
    from sqpl._structure.forms import dqbf_of  # Reading needs none of what it loads.

    dqbf = dqbf_of(document)
    formula, names = dqbf.relaxed if dqbf else document.pcnf, document.names
    if document.scope and document.scope.shown is not None:
        yield " ".join(["c p show", *map(str, document.scope.shown.tolist()), "0\n"]).encode()
    yield f"p cnf {document.declared_variables} {formula.clause_count}\n".encode()
    if dqbf:
        for kind, block in lines_of(formula, dqbf.sets):
            yield _quantifier_line(kind, names[block])
    else:
        # A free variable stays free, unless no clause would be left to name it.
        free = document.free[np.isin(document.free, np.abs(formula.literals))]
        yield from prefix_lines(document, free.tolist())
    yield from clause_lines(formula.literals, formula.starts, names)


def clause_lines(literals: Vector, starts: Vector, names: Vector) -> Iterator[bytes]:
    """Yield flat clauses as text, with the number `names[v]` for variable v."""
    for first in range(0, len(starts) - 1, _CLAUSES_AT_ONCE):
        ends = starts[first : first + _CLAUSES_AT_ONCE + 1]
        part = literals[ends[0] : ends[-1]]
        numbers = np.insert(names[np.abs(part)] * np.sign(part), ends[1:] - ends[0], 0)
        template = np.where(numbers == 0, b"%d\n", b"%d ").tobytes()
        yield template % tuple(numbers.tolist())


def _quantifier_line(quantifier: str, names: Vector) -> bytes:
    return f"{quantifier} {' '.join(map(str, names.tolist()))} 0\n".encode()


def prefix_lines(document: Document, omitted: Sequence[int] = ()) -> Iterator[bytes]:
    formula, names = document.pcnf, document.names
    order = np.argsort(formula.levels[1:], kind="stable") + 1
    order = order[~np.isin(order, omitted)]
    for block in np.split(order, np.flatnonzero(np.diff(formula.levels[order])) + 1):
        if len(block):
            yield _quantifier_line("a" if formula.levels[block[0]] & 1 else "e", names[block])
