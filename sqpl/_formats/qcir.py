"""QCIR-G14, prenex or not, in the dialects that docs/formats.md lists, and DQCIR."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sqpl._containers.arrays import Vector, rows_at, to_vector
from sqpl._errors import InputError
from sqpl._formats.gate_table import ARITIES, CONNECTIVES, GateTable
from sqpl._formats.numbering import fresh_numbers, legend, renamed
from sqpl._formats.source import decoded
from sqpl._formula.declarations import lines_of, with_sets
from sqpl._formula.document import NAME, Block, Document, Gate, Name, name_from
from sqpl._formula.operators import Operator
from sqpl._frontend.netlist import Netlist
from sqpl._frontend.renaming import renamed_apart

_COMMENT = re.compile(rb"#[^\n]*")
_STATEMENT = re.compile(r"(?:([^\s(),;=]++)\s*+=\s*+)?+([A-Za-z]++)\s*+\(([^()=]*+)\)\s*+")
_LONE_MINUS = re.compile(r"-(?<![^\s(,;]-)(\s+)")
_STANDARD_NAME = re.compile(r"[A-Za-z0-9_]+")
_QUANTIFIERS = ("exists", "forall")
_SLICE = 1 << 22  # Signals are handled between slices.
_GATES_AT_ONCE = 1 << 16


class _Statement(NamedTuple):
    position: int
    keyword: str
    operands: list[str]
    bound: tuple[str, ...] = ()


def parse(text: bytes, source: str) -> Document:
    return replace(_Parser(text, source).document(), gates=partial(_gates_in, text, source))


def _gates_in(text: bytes, source: str) -> dict[Name, Gate]:
    return _Parser(text, source).gates()


class _Parser:
    def __init__(self, text: bytes, source: str) -> None:
        text = _COMMENT.sub(b"", text).rstrip(b"\x1a \t\n")
        # Moving the sign up to its name keeps the lines as they are.
        self._text = _LONE_MINUS.sub(r"\1-", decoded(text, source))
        self._source = source
        self._netlist = Netlist()
        self._prefix: list[_Statement] = []
        self._output: _Statement | None = None
        self._table = GateTable(self._text)
        self._bound: dict[int, tuple[str, ...]] = {}  # What each quantifier gate binds.

    def gates(self) -> dict[Name, Gate]:
        self._statements()
        table = self._table
        return {
            name_from(table.words[name]): (table.operators[g].value, table.spelled_operands(g))
            for g, name in enumerate(table.names.vector().tolist())
            if g
        }

    def document(self) -> Document:
        self._statements()
        if self._output is None:
            raise InputError("there is no line 'output(...)'; is the file cut short?", self._source)
        netlist = self._netlist
        self._prefix.sort(key=lambda block: block.keyword != "free")
        self._require_bound_once()
        blocks = [(b.keyword, [self._variable(word, b) for word in b.bound]) for b in self._prefix]
        output = self._built(self._output)

        def declared_by(*keywords: str) -> list[int]:
            return [node for keyword, nodes in blocks if keyword in keywords for node in nodes]

        free = declared_by("free")
        depend = next((block for block in self._prefix if block.keyword == "depend"), None)
        if depend:
            if netlist.nested:
                raise self._error("depend cannot be mixed with quantifier gates", depend.position)
            blocks = [
                ("forall", declared_by("forall")),
                ("exists", declared_by("exists", "depend")),
            ]
        for keyword, variables in reversed(blocks):
            if keyword != "free":
                output = netlist.quantifier(keyword == "forall", variables, output)
        document = renamed_apart(netlist, output, free, self._source)
        if depend:
            document = with_sets(document, list(self._blocks()), self._source)
        declared = {netlist.names[node] for node in free}
        for name in document.names[document.free].tolist():
            if name not in declared:
                gate = next(gate for gate, words in self._bound.items() if str(name) in words)
                cause = f"variable {name} is bound here, but also read outside this quantifier"
                hint = f"if it is free there, add the line 'free({name})'"
                raise self._error(f"{cause}; {hint}", self._table.positions.items[gate])
        return document

    def _blocks(self) -> Iterator[Block]:
        line, counted = 1, 0
        for position, keyword, seen, bound in self._prefix:
            if keyword != "free":  # The others are in the order of the file.
                line, counted = line + self._text.count("\n", counted, position), position
                own, others = (np.array([*map(name_from, w)], dtype=object) for w in (bound, seen))
                yield Block(keyword == "forall", own, line, others if keyword == "depend" else None)

    def _statements(self) -> None:
        text = self._text
        position = len(text) - len(text.lstrip())
        while position < len(text):
            end = self._table.scan(position, min(position + _SLICE, len(text)))
            if end > position:
                position = end
                continue
            match = _STATEMENT.match(text, position)
            if not match:
                raise self._malformed(position)
            name, keyword, arguments = match.groups()
            keyword = keyword.lower()
            if name is None:
                self._declare(_Statement(position, keyword, arguments.replace(",", " ").split()))
            else:
                self._define(name, self._gate(position, keyword, arguments))
            position = match.end()

    def _malformed(self, position: int) -> InputError:
        line = self._text[position:].partition("\n")[0].strip()
        shown = repr(line if len(line) <= 40 else f"{line[:25]} ... {line[-10:]}")
        if line.count("(") > line.count(")"):
            return self._error(f"{shown} has no closing parenthesis", position)
        cause = f"expected a statement such as 'exists(x, y)' or 'g = and(x, -y)', not {shown}"
        return self._error(cause, position)

    def _declare(self, statement: _Statement) -> None:
        position, keyword, words, _ = statement
        if keyword in (*_QUANTIFIERS, "free"):
            self._prefix.append(_Statement(position, keyword, [], tuple(words)))
        elif keyword == "depend":
            if not words:
                raise self._error("depend takes a variable, then those that it sees", position)
            self._prefix.append(_Statement(position, keyword, words[1:], (words[0],)))
        elif keyword != "output":
            cause = (
                f"expected free, exists, forall, depend, output or 'NAME = GATE', not {keyword!r}"
            )
            raise self._error(cause, position)
        elif len(words) != 1:
            raise self._error(f"output takes one literal, not {len(words)}", position)
        elif self._output is None:
            self._output = statement
        elif self._output.operands != words:
            first = self._line(self._output.position)
            raise self._error(f"a second output; the first is on line {first}", position)

    def _gate(self, position: int, keyword: str, arguments: str) -> _Statement:
        arguments = arguments.replace(",", " ")
        if keyword in CONNECTIVES:
            operands = arguments.split()
            if keyword in ARITIES and len(operands) != ARITIES[keyword]:
                cause = f"{keyword} takes {ARITIES[keyword]} operands, not {len(operands)}"
                raise self._error(cause, position)
            return _Statement(position, keyword, operands)
        if keyword not in _QUANTIFIERS:
            cause = f"unknown gate {keyword!r}; the gates are and, or, xor, ite, exists and forall"
            raise self._error(cause, position)
        bound, _, body = arguments.partition(";")
        if len(body.split()) != 1:
            raise self._error(f"a quantifier gate is written '{keyword}(x, y; LITERAL)'", position)
        return _Statement(position, keyword, body.split(), tuple(bound.split()))

    def _define(self, name: str, gate: _Statement) -> None:
        if name[0] == "-":
            raise self._error(f"the name of a gate cannot be negated, as {name} is", gate.position)
        known = self._table.gate_named(name)
        if not known:
            added = self._table.define(name, gate.position, Operator(gate.keyword), gate.operands)
            if gate.keyword in _QUANTIFIERS:
                self._bound[added] = gate.bound
        elif _meaning(first := self._statement(known)) != _meaning(gate):
            line = self._line(first.position)
            cause = f"gate {name} is defined twice, differently (first on line {line})"
            raise self._error(cause, gate.position)

    def _statement(self, gate: int) -> _Statement:
        table = self._table
        keyword, operands = table.operators[gate].value, table.spelled_operands(gate)
        return _Statement(table.positions.items[gate], keyword, operands, self._bound.get(gate, ()))

    def _require_bound_once(self) -> None:
        level = 0
        seen: dict[str, tuple[int, _Statement]] = {}
        for block in self._prefix:
            if block.bound and (block.keyword == "forall") != level % 2:
                level += 1
            for word in block.bound:
                first_level, first = seen.setdefault(word, (level, block))
                if first_level != level or (first.keyword == "free") != (block.keyword == "free"):
                    places = (
                        f"{b.keyword} on line {self._line(b.position)}" for b in (first, block)
                    )
                    cause = f"variable {word} is quantified twice ({', then '.join(places)})"
                    raise self._error(cause, block.position)

    def _variable(self, word: str, statement: _Statement) -> int:
        if gate := self._table.gate_named(word):
            line = self._line(self._table.positions.items[gate])
            cause = f"{word} is declared as a variable, but line {line} defines it as a gate"
            raise self._error(cause, statement.position)
        if not NAME.fullmatch(word):
            raise self._error(f"expected the name of a variable, not {word!r}", statement.position)
        node = self._netlist.variable(name_from(word))
        self._table.note(word, node)
        return node

    def _built(self, output: _Statement) -> int:
        """Add the gates that the output reaches to the netlist, and return the output's literal."""
        netlist, table = self._netlist, self._table
        quantifiers = map(self._statement, self._bound)
        binders = {word: statement for statement in quantifiers for word in statement.bound}
        table.require(output.operands[0].removeprefix("-"))
        while (name := table.build(netlist)) is not None:
            if not table.gate_named(name):
                if name not in binders:
                    reader = self._statement(table.reader) if table.reader else output
                    raise self._undefined(name, reader)
                self._variable(name, binders[name])
                continue
            gate = self._statement(table.gate_named(name))
            operands = [table.literal(word) for word in gate.operands]
            if not all(operands):
                raise self._error(f"gate {name} is on a cycle", gate.position)
            bound = [self._variable(word, gate) for word in gate.bound]
            table.note(name, netlist.quantifier(gate.keyword == "forall", bound, operands[0]))
        return table.literal(output.operands[0])

    def _undefined(self, name: str, reader: _Statement) -> InputError:
        if not NAME.fullmatch(name):
            shown = next(word for word in reader.operands if word.removeprefix("-") == name)
            return self._error(
                f"expected a literal such as x or -x, not {shown!r}", reader.position
            )
        cause = f"{name} is neither a gate nor a variable of a free, exists or forall"
        return self._error(f"{cause}; is the file cut short?", reader.position)

    def _line(self, position: int) -> int:
        return self._text.count("\n", 0, position) + 1

    def _error(self, cause: str, position: int) -> InputError:
        return InputError(cause, self._source, self._line(position))


def _meaning(gate: _Statement) -> object:
    operands = set(gate.operands) if gate.keyword in ("and", "or") else gate.operands
    return gate.keyword, operands, set(gate.bound)


def render(document: Document, numbered: bool = False) -> Iterator[bytes]:
    """Yield QCIR without xor and ite, whose gates are numbered and come after their operands.

    It is DQCIR if it must be.
    """

    def fits(name: Name) -> bool:
        return isinstance(name, int) or (not numbered and bool(_STANDARD_NAME.fullmatch(name)))

    names = renamed(document, fits)
    yield b"#QCIR-G14\n"
    yield legend("#", document.names.tolist(), names.tolist())
    netlist = Netlist()
    output = netlist.included(replace(document, names=names))
    if len(document.free):
        yield f"free({', '.join(map(str, names[document.free].tolist()))})\n".encode()
    while output in netlist.bound:
        if document.sets is None:
            yield f"{netlist.operators[output].value}({_binding(netlist, output)})\n".encode()
        (output,) = netlist.operands(output)
    yield from _set_lines(replace(document, names=names))
    if output < 0 or output in netlist.names:  # Some readers take only a gate for the output.
        output = netlist.gate(Operator.AND, [output])
    gates = netlist.gates_below(output)
    numbers = fresh_numbers(names, len(gates))
    yield f"output({numbers[-1]})\n".encode()
    yield from _gate_lines(netlist, gates, numbers)


def _binding(netlist: Netlist, node: int) -> str:
    return ", ".join([str(netlist.names[variable]) for variable in netlist.bound[node]])


def _gate_lines(netlist: Netlist, gates: Vector, numbers: Vector) -> Iterator[bytes]:
    words = np.zeros(len(netlist.operators), dtype=object)
    words[list(netlist.names)] = list(map(str, netlist.names.values()))
    words[gates] = list(map(str, numbers.tolist()))
    literals, starts = to_vector(netlist.literals.items), to_vector(netlist.starts.items)
    keywords = {id(operator): operator.value for operator in Operator}  # Enums hash slowly.
    for first in range(0, len(gates), _GATES_AT_ONCE):
        part = gates[first : first + _GATES_AT_ONCE]
        read, ends = rows_at(literals, starts, part)
        spelled = words[np.abs(read)]
        spelled[read < 0] = "-" + spelled[read < 0]
        operands, lines = spelled.tolist(), []
        rows = zip(part.tolist(), words[part].tolist(), pairwise(ends.tolist()), strict=True)
        for node, word, (start, end) in rows:
            keyword = keywords[id(netlist.operators[node])]
            binding = f"{_binding(netlist, node)}; " if node in netlist.bound else ""
            lines.append(f"{word} = {keyword}({binding}{', '.join(operands[start:end])})\n")
        yield "".join(lines).encode()


def _set_lines(document: Document) -> Iterator[bytes]:
    if document.sets is not None:
        keywords = {"a": "forall", "e": "exists", "d": "depend"}
        for kind, block in lines_of(document.formula, document.sets, set(document.free.tolist())):
            names = ", ".join(map(str, document.names[block].tolist()))
            yield f"{keywords[kind]}({names})\n".encode()
